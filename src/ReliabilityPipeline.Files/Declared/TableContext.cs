using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Declared;

/// <summary>
/// What the rows of a table need to know from outside it. The store's declarations, those of all the files and the
/// user's scale enter; the scale, lead time and unit that a row leaves unsaid come out.
/// </summary>
/// <remarks>
/// It is empty while the files are searched for their declarations, and complete before any record is handed out. So
/// ask it for each row, and not once for a table.
/// </remarks>
/// <param name="now">The time of a stock list that has no date.</param>
internal sealed class TableContext(DateTime now)
{
    private static readonly ComponentRecord Defaults = new() { Id = "", Component = "" };

    private readonly Dictionary<string, Unit> _firstUnits = [];

    public DateTime Now => now;

    public Declarations Declared { get; } = new();

    /// <summary>The scale that the user gave.</summary>
    public string? GivenScale { get; init; }

    /// <summary>The part that <see cref="GivenScale"/> is for. If null, it is for every part that has none.</summary>
    public string? GivenComponent { get; init; }

    /// <summary>The unit that an odometer without one has, if the files show it.</summary>
    public Unit? BareDistance { get; set; }

    /// <summary>How far the clock of the issues and claims is ahead of UTC.</summary>
    public TimeSpan? UtcOffset { get; set; }

    /// <summary>The keys of the names in the tables' columns of depots.</summary>
    public HashSet<string> DepotsInTables { get; } = [];

    /// <summary>The units of the scales in use, as far as they are known.</summary>
    public List<Unit> ScaleUnits { get; set; } = [];

    public bool IsDepot(string name) =>
        DepotsInTables.Contains(NameKeys.TwinKey(name)) || Declared.Depots.Match(name) is not null;

    /// <summary>A bare meter counts hours if every scale is a time, and miles if every distance is in miles.</summary>
    public Unit BareUnit(HeadingWords heading)
    {
        var isAnyMeter =
            ScaleUnits.Exists(unit => unit.Kind == Dimension.Time) && heading.Is("meter") && !heading.Is("odometer");
        var distances = ScaleUnits.FindAll(unit => unit.Kind == Dimension.Distance);
        return isAnyMeter && distances.Count == 0
            ? Unit.Hours
            : BareDistance ?? (distances is [{ Name: "miles" }] ? Unit.Miles : Unit.Kilometres);
    }

    /// <summary>Null if it is not known.</summary>
    public string? ScaleOf(string part)
    {
        var isGiven = GivenComponent is not null && NameKeys.TwinKey(GivenComponent) == NameKeys.TwinKey(part);
        var terms = Declared.TermsOf(part);
        var own = terms?["scale"]?.ToString();
        var scale = isGiven ? GivenScale ?? own : own ?? (GivenComponent is null ? GivenScale : null);
        return scale?.ToLowerInvariant() ?? (terms is null ? null : Defaults.Scale);
    }

    public double LeadTimeOf(string part) =>
        Declared.TermsOf(part)?["leadTimeDays"]?.GetValue<double>() ?? Defaults.LeadTimeDays;

    /// <summary>The units of issue in one of these, if it is the part's unit of purchase.</summary>
    public double? PackOf(string part, Unit unit) =>
        Declared.TermsOf(part) is { } terms
        && Unit.Named(terms["purchaseUnit"]?.ToString() ?? "") == unit
        && unit.Kind == Dimension.Pack
            ? terms["packSize"]?.GetValue<double>()
            : null;

    /// <summary>The unit in which any table first counted the part, which may be this one.</summary>
    public Unit FirstUnitOf(string part, Unit unit) =>
        _firstUnits.TryAdd(NameKeys.TwinKey(part), unit) ? unit : _firstUnits[NameKeys.TwinKey(part)];
}
