using System.Globalization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>Reads the fields of a component that only a purchase plan uses.</summary>
internal static class PurchaseTerms
{
    // The largest values that record.schema.json allows.
    private const int MaxQuantity = 1_000_000;
    private const double MaxCriticality = 1000;

    /// <summary>Each class of criticality weighs this many times the next.</summary>
    private const double ClassRatio = 5;

    /// <summary>Catalogues write 0 where there is no pack or no minimum.</summary>
    public static int? Quantity(JsonFields fields, string field) =>
        fields.Whole(field, 0, MaxQuantity) is > 0 and var quantity ? quantity : null;

    /// <summary>A weight, or one of the classes that catalogues use.</summary>
    public static double? Criticality(JsonFields fields)
    {
        if (fields.Name("criticality") is not { } text)
        {
            return null;
        }

        var weight = text.ToLowerInvariant() switch
        {
            "high" or "vital" or "critical" or "a" => ClassRatio,
            "medium" or "essential" or "normal" or "b" => 1,
            "low" or "desirable" or "c" => 1 / ClassRatio,
            _ => NumberIn(text),
        };
        var rule = $"a number above 0 and at most {MaxCriticality}, or high, medium or low";
        return weight is > 0 and <= MaxCriticality
            ? weight
            : throw fields.Error("criticality", $"must be {rule}, but is {Names.Quote(text)}");
    }

    public static RepairLoop Repairable(JsonFields fields)
    {
        var share = fields.Within("share", least: 0, most: 1) ?? throw fields.Missing("share");
        var days = fields.Within("turnaroundDays", least: 0, RecordReaders.MaxHorizonDays)
            ?? throw fields.Missing("turnaroundDays");
        return new RepairLoop(share, days);
    }

    /// <summary>No weight reaches the thousands, so a comma is a decimal one. NaN for text that is no number.</summary>
    private static double NumberIn(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;
}
