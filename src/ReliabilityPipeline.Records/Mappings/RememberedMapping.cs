namespace ReliabilityPipeline.Records.Mappings;

/// <summary>What a user had to say for a table to be read, kept for the next table with the same headings.</summary>
/// <param name="Headings">A digest of them, whatever their order, case and spacing.</param>
public sealed record RememberedMapping(
    string Headings,
    IReadOnlyList<RecordMapping> Records,
    string? DateFormat = null,
    string? DecimalMark = null
)
{
    /// <summary>Null for Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>How far the clock of the table's times was ahead of UTC, if they said.</summary>
    public TimeSpan? UtcOffset { get; init; }

    /// <summary>The number of the import that it comes from.</summary>
    public long Import { get; init; }
}
