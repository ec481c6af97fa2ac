using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>Reads the records that say what the others cover, and campaigns.</summary>
internal static class CoverageReaders
{
    /// <summary>The largest value that record.schema.json allows.</summary>
    private const int MaxCoverMonths = 1200;

    public static CompleteRecord Complete(JsonFields fields, string id, int revision)
    {
        var record = new CompleteRecord
        {
            Id = id,
            Revision = revision,
            Until = fields.Time("until") ?? throw fields.Missing("until"),
            From = fields.Time("from"),
            Source = fields.Choice<DemandSource>("source"),
            Component = fields.Name("component"),
            PartialUntil = fields.Time("partialUntil"),
        };
        RequireOrder(fields, "from", record.From, "until", record.Until);
        RequireOrder(fields, "until", record.Until, "partialUntil", record.PartialUntil);
        return record;
    }

    public static FeedRecord Feed(JsonFields fields, string id, int revision)
    {
        var record = new FeedRecord
        {
            Id = id,
            Revision = revision,
            Source = fields.Choice<DemandSource>("source") ?? throw fields.Missing("source"),
            Components = RecordReaders.NullIfEmpty(fields.NameList("components")),
            From = fields.Time("from"),
            Depot = fields.Name("depot"),
        };
        return record is { Components: null, Depot: null }
            ? throw fields.Error("components", "or 'depot' is required")
            : record;
    }

    public static CoverRecord Cover(JsonFields fields, string id, int revision)
    {
        var limits = Limits(fields);
        var record = new CoverRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.Name("component"),
            Months = limits.Months,
            Usage = limits.Usage,
            Counter = fields.Name("counter")?.ToLowerInvariant(),
            Models = RecordReaders.NullIfEmpty(fields.NameList("models")),
            SoldFrom = fields.Time("soldFrom"),
            SoldTo = fields.Time("soldTo"),
            At = fields.Time("at"),
        };
        RequireOrder(fields, "soldFrom", record.SoldFrom, "soldTo", record.SoldTo);
        return record is { Usage: not null, Counter: null }
            ? throw fields.Error("counter", "is required with 'usage', such as km")
            : record;
    }

    public static CampaignRecord Campaign(JsonFields fields, string id, int revision)
    {
        var record = new CampaignRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            Campaign = fields.RequiredName("campaign"),
            At = fields.Time("at") ?? throw fields.Missing("at"),
            Vehicles = RecordReaders.NullIfEmpty(fields.NameList("vehicles")),
            BuiltFrom = fields.Time("builtFrom"),
            BuiltTo = fields.Time("builtTo"),
            Models = RecordReaders.NullIfEmpty(fields.NameList("models")),
        };
        RequireOrder(fields, "builtFrom", record.BuiltFrom, "builtTo", record.BuiltTo);
        return record;
    }

    public static WarrantyCoverage Limits(JsonFields fields)
    {
        var rule = $"above 0 and at most {MaxCoverMonths}";
        var months = fields.Number("months", number => number is > 0 and <= MaxCoverMonths, rule);
        return new WarrantyCoverage(months, fields.Positive("usage"));
    }

    private static void RequireOrder(JsonFields fields, string first, DateTime? earlier, string second, DateTime? later)
    {
        if (later < earlier)
        {
            throw fields.Error(second, $"is before '{first}'");
        }
    }
}
