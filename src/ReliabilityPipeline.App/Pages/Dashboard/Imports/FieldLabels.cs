using System.Text.Json;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>What the upload page calls the fields and the types of record.</summary>
internal static class FieldLabels
{
    /// <summary>Those whose own names would puzzle a planner.</summary>
    private static readonly Dictionary<string, string> ByField = new()
    {
        ["id"] = "Claim or record number",
        ["component"] = "Part",
        ["at"] = "Date",
        ["inServiceAt"] = "Date of delivery",
        ["builtAt"] = "Date built",
        ["retiredAt"] = "Date retired",
        ["reportedAt"] = "Date reported",
        ["observedFrom"] = "Records start on",
        ["dueAt"] = "Date an order is due",
        ["counters.km"] = "Odometer (km)",
        ["counters.miles"] = "Odometer (miles)",
        ["counters.hours"] = "Running hours",
        ["counters.cycles"] = "Cycles",
        ["counterUnit"] = "Unit of the odometer",
        ["count"] = "Quantity",
        ["received"] = "Quantity received",
        ["returned"] = "Quantity returned",
        ["unusable"] = "Quantity that cannot be used",
        ["quantityUnit"] = "Unit of the quantity",
        ["leadTimeUnit"] = "Unit of the lead time",
        ["pricePer"] = "Pieces that a price is for",
        ["from"] = "Depot that sends",
        ["to"] = "Depot that receives",
        ["spn"] = "SPN",
        ["fmi"] = "FMI",
        ["code"] = "Fault code",
        ["status"] = "Status",
        ["mode"] = "Failure mode",
        ["model"] = "Vehicle model",
        ["cancelled"] = "Whether it is cancelled",
        ["event"] = "Whether it failed",
        ["censored"] = "Whether it survived",
        ["time"] = "Age at the end of a life",
        ["entry"] = "Age when watching began",
        ["lower"] = "Last age known working",
        ["upper"] = "First age known failed",
        ["leadTimeDays"] = "Lead time (days)",
        ["perVehicle"] = "Parts per vehicle",
        [MenuChoice.Ignore] = "Not used",
    };

    public static IReadOnlyList<ChoiceOption> Types { get; } =
    [
        new(WarrantyRecord.TypeName, "Claims"),
        new(VehicleRecord.TypeName, "Vehicles"),
        new(UsageRecord.TypeName, "Readings"),
        new(DiagnosticRecord.TypeName, "Fault codes"),
        new(ComponentRecord.TypeName, "Parts"),
        new(StockRecord.TypeName, "Stock counts"),
        new(IssueRecord.TypeName, "Spares issued"),
        new(OrderRecord.TypeName, "Purchase orders"),
        new(ReceiptRecord.TypeName, "Goods received"),
        new(TransferRecord.TypeName, "Transfers"),
        new(LifetimeRecord.TypeName, "Lifetimes"),
    ];

    public static string Of(string field)
    {
        if (ByField.TryGetValue(field, out var label))
        {
            return label;
        }

        var words = JsonNamingPolicy.KebabCaseLower.ConvertName(field).Replace('-', ' ');
        return words.Length == 0 ? words : char.ToUpperInvariant(words[0]) + words[1..];
    }

    public static string OfType(string type) => Types.FirstOrDefault(option => option.Value == type)?.Text ?? Of(type);
}
