using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts.Warranty;

/// <summary>Lives in days from a summary table.</summary>
/// <param name="Key">Names the cell, so that next month's table replaces this month's.</param>
/// <param name="InService">With a shipment's survivors: all its units, as those returned were replaced.</param>
internal sealed record SummaryLife(string Key, Lifetime Life, long Line, double? InService = null);

/// <summary>All that a summary table says.</summary>
/// <param name="Revision">Rises with the last date that the table covers.</param>
/// <param name="Description">The kind of table, in words.</param>
/// <param name="LastDay">The last day covered, where the table tells it.</param>
internal sealed record WarrantySummary(
    IReadOnlyList<SummaryLife> Lives,
    int Revision,
    string Description,
    DateTime? LastDay
)
{
    /// <summary>A number of units; an empty cell is none.</summary>
    /// <exception cref="FormatException">It is negative or not whole.</exception>
    public static double Units(double? count, string what) =>
        (count ?? 0) is >= 0 and var units && double.IsInteger(units)
            ? units
            : throw new FormatException($"{what} must be a whole number of 0 or more, but is {count}");

    public IEnumerable<RecordDraft> Records(InputFile file)
    {
        var component = file.Options.Component;
        file.RefuseIf(component is null, "is a warranty summary, which names no component; give --component NAME");

        var records = Lives.Select(cell => RecordDraft.Of(ToRecord(cell, component), cell.Line));

        // The option makes this record itself.
        return LastDay is { } day && file.Options.AsOf is null && Lives.Count > 0
            ? records.Append(RecordDraft.Of(CompleteRecords.Completion(day), Lives[^1].Line))
            : records;
    }

    private LifetimeRecord ToRecord(SummaryLife cell, string component) =>
        new()
        {
            Id = $"{component}-{cell.Key}",
            Revision = Revision,
            Component = component,
            Lower = cell.Life.Lower,
            Upper = cell.Life.IsSurvivor ? null : cell.Life.Upper,
            Count = cell.Life.Count,
            InService = cell.InService is { } units ? int.CreateSaturating(units) : null,
        };
}
