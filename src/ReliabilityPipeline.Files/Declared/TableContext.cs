using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Odometers;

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
    public DateTime Now => now;

    public Declarations Declared { get; } = new();

    /// <summary>The scale that the user gave.</summary>
    public string? GivenScale { get; init; }

    /// <summary>The part that <see cref="GivenScale"/> is for. If null, it is for every undeclared part.</summary>
    public string? GivenComponent { get; init; }

    /// <summary>The scales in use, as far as they are known.</summary>
    public List<string> Scales { get; set; } = [];

    /// <summary>The unit of an odometer whose heading gives none.</summary>
    public UsageUnit BareDistance { get; set; } = UsageUnit.Kilometres;

    /// <summary>Null if it is not known.</summary>
    public string? ScaleOf(string part)
    {
        var isGiven = GivenComponent is not null && NameKeys.TwinKey(GivenComponent) == NameKeys.TwinKey(part);
        var declared = Declared.Component(part)?.Scale;
        return (isGiven ? GivenScale ?? declared : declared ?? GivenScale)?.ToLowerInvariant();
    }

    public double? LeadTimeOf(string part) => Declared.Component(part)?.LeadTimeDays;
}
