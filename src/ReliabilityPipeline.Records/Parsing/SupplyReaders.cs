using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>The fields and rules of the records about buying and moving spares.</summary>
internal static class SupplyReaders
{
    private const int MaxQuantity = RecordReaders.MaxQuantity;

    public static OrderRecord Order(JsonFields fields, string id, int revision)
    {
        var record = new OrderRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = RecordReaders.At(fields),
            Quantity = Quantity(fields, least: 0),
            DueAt = fields.Time("dueAt"),
            Depot = fields.Name("depot"),
            Supplier = fields.Name("supplier"),
            UnitCost = fields.Amount("unitCost"),
            Currency = Currency(fields, "currency"),
            Number = fields.Name("number"),
            Received = fields.Within("received", least: 0, MaxQuantity),
            ClosedAt = fields.Time("closedAt"),
            Plan = fields.Name("plan"),
            PlanAsOf = fields.Time("planAsOf"),
        };

        return record.DueAt < record.At.Date ? throw fields.Error("dueAt", "is before the order was placed") : record;
    }

    public static ReceiptRecord Receipt(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = RecordReaders.At(fields),
            Quantity = Quantity(fields, least: -MaxQuantity),
            Depot = fields.Name("depot"),
            Order = fields.Name("order"),
        };

    public static TransferRecord Transfer(JsonFields fields, string id, int revision)
    {
        var record = new TransferRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = RecordReaders.At(fields),
            Quantity = Quantity(fields, least: 0),
            From = fields.RequiredName("from"),
            To = fields.RequiredName("to"),
            ArrivesAt = fields.Time("arrivesAt"),
            Plan = fields.Name("plan"),
        };

        if (record.From == record.To)
        {
            throw fields.Error("to", "is the depot that the spares come from");
        }

        return record.ArrivesAt < record.At.Date ? throw fields.Error("arrivesAt", "is before they left") : record;
    }

    public static DepotRecord Depot(JsonFields fields, string id, int revision)
    {
        var record = new DepotRecord
        {
            Id = id,
            Revision = revision,
            Depot = fields.RequiredName("depot"),
            SuppliedBy = fields.Name("suppliedBy"),
            TransferDays = fields.Within("transferDays", least: 0, RecordReaders.MaxHorizonDays),
        };

        return record.SuppliedBy == record.Depot ? throw fields.Error("suppliedBy", "is the depot itself") : record;
    }

    public static OverrideRecord Override(JsonFields fields, string id, int revision)
    {
        var record = new OverrideRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = RecordReaders.At(fields),
            StockLevel = fields.Whole("stockLevel", 0, MaxQuantity) ?? throw fields.Missing("stockLevel"),
            Depot = fields.Name("depot"),
            Until = fields.Time("until"),
            Reason = fields.Name("reason"),
        };

        return record.Until < record.At.Date ? throw fields.Error("until", "is before it was set") : record;
    }

    public static AimRecord Aim(JsonFields fields, string id, int revision)
    {
        double? Share(string field) =>
            fields.Number(field, share => share is > 0 and < 1, "above 0 and below 1, such as 0.95");

        var record = new AimRecord
        {
            Id = id,
            Revision = revision,
            At = RecordReaders.At(fields),
            FillRate = Share("fillRate"),
            Availability = Share("availability"),
            Budget = fields.Amount("budget"),
        };

        var hasTwoTargets = record is { FillRate: not null, Availability: not null };
        return hasTwoTargets ? throw fields.Error("availability", "cannot be given together with 'fillRate'") : record;
    }

    public static ExchangeRateRecord ExchangeRate(JsonFields fields, string id, int revision)
    {
        var record = new ExchangeRateRecord
        {
            Id = id,
            Revision = revision,
            Currency = Currency(fields, "currency") ?? throw fields.Missing("currency"),
            To = Currency(fields, "to") ?? throw fields.Missing("to"),
            Rate = fields.Positive("rate") ?? throw fields.Missing("rate"),
            At = fields.Time("at"),
        };

        return record.Currency == record.To ? throw fields.Error("to", "is the same currency") : record;
    }

    public static string? Currency(JsonFields fields, string field) => fields.Name(field)?.ToUpperInvariant();

    private static double Quantity(JsonFields fields, double least) =>
        fields.Within("quantity", least, MaxQuantity) ?? throw fields.Missing("quantity");
}
