namespace ReliabilityPipeline.Files.FileSets;

/// <summary>The parts, depots and days of one table's claims, or of its issues.</summary>
internal sealed class TableExtent(DemandSource source)
{
    /// <summary>Ledgers that run side by side for a quarter are two sites', and not one site's in pieces.</summary>
    private const int SharedDays = 90;

    /// <summary>An export is older by weeks or months. After a year, its site has more likely closed.</summary>
    private const int ShortestLagDays = 25;
    private const int LongestLagDays = 365;

    /// <summary>A site that would have had issues on so many days is not just quiet.</summary>
    private const int TellingDays = 10;

    private readonly SortedSet<DateTime> _days = [];

    public DemandSource Source => source;

    public SortedSet<string> Parts { get; } = new(StringComparer.Ordinal);

    public HashSet<string?> Depots { get; } = [];

    public DateTime From => _days.Min;

    public DateTime Until => _days.Max;

    public void Add(string part, DateTime at, string? depot)
    {
        Parts.Add(part);
        _days.Add(at.Date);
        Depots.Add(depot);
    }

    /// <summary>Whether it ran beside another table of much the same parts, and then stopped well before it.</summary>
    public bool LagsBehind(TableExtent other)
    {
        var sharedDays = (Until - (From > other.From ? From : other.From)).Days;
        var lagDays = (other.Until - Until).Days;
        return sharedDays >= SharedDays
            && lagDays is >= ShortestLagDays and <= LongestLagDays
            && _days.Count(day => day > Until.AddDays(-lagDays)) >= TellingDays
            && 2 * Parts.Count(other.Parts.Contains) > Parts.Count;
    }
}
