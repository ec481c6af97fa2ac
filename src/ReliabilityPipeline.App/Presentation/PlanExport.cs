using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>
/// One list of a purchase plan as a file. Each list has its own, so that no transfer is taken for an order.
/// </summary>
internal static class PlanExport
{
    public const string Orders = "orders";

    /// <summary>Hides the last bits of a product of doubles, and keeps any real price.</summary>
    private const int CostDecimals = 6;

    private static readonly Dictionary<string, Func<PurchasePlan, IEnumerable<object>>> RowsByList = new()
    {
        [Orders] = plan => plan.Items.Select(OrderRow),
        ["transfers"] = plan => plan.Transfers,
        ["unpriced"] = plan => plan.Unpriced.Select(OrderRow),
        ["at-risk"] = plan => plan.AtRisk,
        ["last-time-buys"] = plan => plan.LastTimeBuys,
        ["excess"] = plan => plan.Excess,
    };

    public static string Lists => string.Join(", ", RowsByList.Keys);

    /// <exception cref="InvalidInputException">There is no such format.</exception>
    public static ExportFormat FormatOf(string name) =>
        name.ToLowerInvariant() switch
        {
            "csv" => ExportFormat.Csv,
            "xlsx" => ExportFormat.Xlsx,
            _ => throw new InvalidInputException($"a plan is written as csv or xlsx, and not as '{name}'"),
        };

    /// <exception cref="InvalidInputException">There is no such list.</exception>
    public static byte[] Write(PurchasePlan plan, string list, ExportFormat format)
    {
        var rowsOf = RowsByList.GetValueOrDefault(list)
            ?? throw new InvalidInputException($"a plan has no list '{list}'; choose from {Lists}");
        var rows = rowsOf(plan).Select(row => JsonSerializer.SerializeToUtf8Bytes(row, PipelineJson.Options));

        using var file = new MemoryStream();
        Exporter.Write(rows, format, file);
        return file.ToArray();
    }

    /// <summary>One row for each part, as packs and minimums apply to its whole order.</summary>
    private static object OrderRow(PlanItem item) =>
        new
        {
            Supplier = item.Supplier ?? "",
            item.Component,
            item.OrderQuantity,
            item.UnitCost,
            Cost = item.Cost is { } cost ? Math.Round(cost, CostDecimals) : item.Cost,
            DeliverTo = PlanTables.Deliveries(item),
            item.Reason,
        };
}
