using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>How an edge of the records is known.</summary>
public enum EdgeBasis
{
    /// <summary>There is none: the records reach as far as the fleet or the clock does.</summary>
    None,
    Declared,
    Inferred,
}

/// <summary>A day on which records start or end.</summary>
internal readonly record struct Edge(double Day, EdgeBasis Basis)
{
    public static Edge Always { get; } = new(double.NegativeInfinity, EdgeBasis.None);

    public static Edge Never { get; } = new(double.PositiveInfinity, EdgeBasis.None);

    /// <summary>
    /// How much of a doubtful stretch to give up: none at even odds, and all at about 7 to 1. One more record then
    /// moves an edge by little, and ordinary records keep every day.
    /// </summary>
    public static double Weight(double logOdds) => Math.Clamp(logOdds / 2, 0, 1);
}

/// <summary>The days on which one source's records are complete.</summary>
/// <param name="Gaps">In order, and between the start and the end.</param>
internal sealed record SourceWindow(Edge Start, Edge End, IReadOnlyList<DaySpan> Gaps)
{
    public static SourceWindow Open { get; } = new(Edge.Always, Edge.Never, []);

    public bool Contains(double day) => day >= Start.Day && day <= End.Day && !Gaps.Any(gap => gap.Contains(day));

    /// <summary>The days of a stretch that lie in the window.</summary>
    public double DaysOf(DaySpan span)
    {
        var inside = new DaySpan(Math.Max(span.From, Start.Day), Math.Min(span.To, End.Day));
        return Math.Max(0, inside.Length) - Gaps.Sum(inside.Overlap);
    }

    /// <summary>The days on which either is complete.</summary>
    public SourceWindow Or(SourceWindow other)
    {
        var between = new DaySpan(Math.Min(End.Day, other.End.Day), Math.Max(Start.Day, other.Start.Day));
        DaySpan[] doubtful = [.. Gaps, .. other.Gaps, between];
        var gaps = doubtful.Where(gap => gap.Length > 0 && !Contains(gap.Middle) && !other.Contains(gap.Middle));
        return new SourceWindow(
            Start.Day <= other.Start.Day ? Start : other.Start,
            End.Day >= other.End.Day ? End : other.End,
            Apart(gaps)
        );
    }

    /// <summary>The days on which both are complete.</summary>
    public SourceWindow And(SourceWindow other) =>
        new(
            Start.Day >= other.Start.Day ? Start : other.Start,
            End.Day <= other.End.Day ? End : other.End,
            Apart(Gaps.Concat(other.Gaps))
        );

    public void AddTo(Digest digest)
    {
        digest.AddAll([Start.Day, (double)Start.Basis, End.Day, (double)End.Basis]);
        digest.AddAll<DaySpan>([.. Gaps]);
    }

    /// <summary>In order, with those that overlap joined.</summary>
    private static List<DaySpan> Apart(IEnumerable<DaySpan> gaps)
    {
        var apart = new List<DaySpan>();
        foreach (var gap in gaps.OrderBy(gap => gap.From))
        {
            if (apart.Count > 0 && gap.From <= apart[^1].To)
            {
                apart[^1] = apart[^1] with { To = Math.Max(apart[^1].To, gap.To) };
            }
            else
            {
                apart.Add(gap);
            }
        }

        return apart;
    }
}
