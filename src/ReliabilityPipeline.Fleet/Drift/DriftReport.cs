using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Drift;

public enum DriftDirection
{
    Up,
    Down,
}

/// <summary>What a change calls for.</summary>
public enum Standing
{
    /// <summary>It raises an alert.</summary>
    InForce,

    /// <summary>Its evidence raises no alert, but keeps an open one from clearing.</summary>
    Suspected,

    /// <summary>The part was only replaced along with another, whose alert is the one to follow.</summary>
    Along,
}

/// <summary>Observed against expected failures, with a 95% interval for their ratio.</summary>
public sealed record RateRatio(double Observed, double Expected, double Ratio, double Lower, double Upper)
{
    /// <summary>Stands in for a count of 0 in a ratio.</summary>
    internal const double HalfFailure = 0.5;

    /// <summary>The 95% point of χ² with one degree of freedom, which is the square of 1.96.</summary>
    private const double NormalSquared = 3.84;

    /// <summary>Keeps a ratio finite over a stretch in which no part ran.</summary>
    private const double LeastExpected = 1e-3;

    /// <param name="referenceVariance">The variance of ln(expected), which widens the exact Poisson interval.</param>
    internal static RateRatio Of(double observed, double expected, double referenceVariance)
    {
        expected = Math.Max(LeastExpected, expected);
        var lower = observed > 0 ? Tails.GammaQuantile(observed, 0.025) : 0;
        var upper = Tails.GammaQuantile(observed + 1, 0.975);
        var centre = Math.Max(observed, HalfFailure);

        double Widened(double bound)
        {
            var distance = Math.Log(bound / centre);
            var wider = Math.Sqrt(distance * distance + NormalSquared * referenceVariance);
            return centre * Math.Exp(Math.Sign(distance) * wider);
        }

        return new RateRatio(
            observed,
            expected,
            observed / expected,
            Widened(lower) / expected,
            Widened(upper) / expected
        );
    }
}

/// <param name="Since">When the change probably began.</param>
/// <param name="Fleet">The whole fleet since then, against what it would have done without the change.</param>
/// <param name="InCohort">The cohort since then, against the rest of the fleet at the same ages.</param>
public sealed record RateChange(
    DriftDirection Direction,
    DateTime Since,
    DateTime DetectedAt,
    RateRatio Fleet,
    Cohort? Cohort,
    RateRatio? InCohort
)
{
    /// <summary>How far past the threshold the evidence has gone, in log odds.</summary>
    public double Strength { get; init; }

    /// <summary>
    /// The share of the fleet's failures since then that the change accounts for; negative for a fall.
    /// </summary>
    public double ShareOfFailures { get; init; }

    public Standing Standing { get; init; }

    /// <summary>The causal part, where the standing is <see cref="Standing.Along"/> and that part is known.</summary>
    public string? AlongWith { get; init; }

    /// <summary>The cohort's rate if there is a cohort, and else the fleet's.</summary>
    internal RateRatio Rate => InCohort ?? Fleet;

    /// <summary>The lives that ended in its failures. None for issues, and in a report that was stored.</summary>
    internal IReadOnlyList<PartLife> Failures { get; init; } = [];

    /// <summary>The failures that are left once the expected ones are taken from among them, at even steps in time.</summary>
    internal static IEnumerable<PartLife> Beyond(double expected, IReadOnlyList<PartLife> failures)
    {
        double KeptBy(int count) => Math.Floor(count * expected / failures.Count + 0.5);

        return failures.OrderBy(life => life.To.Day).Where((_, index) => KeptBy(index + 1) == KeptBy(index));
    }
}

/// <summary>One period of the chart: failures, and the evidence of a rise and of a fall in log odds.</summary>
public sealed record DriftPoint(DateTime At, double Observed, double Expected, double Up, double Down);

/// <param name="BaselineUntil">Null while the baseline is still gathering failures.</param>
/// <param name="AcceptedFrom">The start of a baseline that a user has accepted.</param>
/// <param name="Change">The clearest change now in force, if any.</param>
/// <param name="Alarms">How many times the fleet's rate went out of control, and how many cohorts are now.</param>
public sealed record DriftReport(
    DateTime? BaselineUntil,
    DateTime? AcceptedFrom,
    double Threshold,
    RateChange? Change,
    int Alarms,
    IReadOnlyList<DriftPoint> Chart
)
{
    /// <summary>
    /// With no change in force: one whose evidence raises no alert, but keeps an open one from clearing.
    /// </summary>
    public RateChange? Suspected { get; init; }

    /// <summary>Whether it is a part's issues that are watched, and not its failures.</summary>
    public bool IsOfIssues { get; init; }

    /// <summary>Each problem by itself: the cohorts, the clearest first, and then the whole fleet.</summary>
    public IReadOnlyList<RateChange> Changes { get; init; } = [];

    /// <summary>This report as its catalogue has it; see <see cref="CatalogueWatch"/>.</summary>
    public DriftReport Within(AlertBar bar, string component) =>
        With(Changes.Select(change => CatalogueWatch.Judged(change, bar, component)));

    internal DriftReport With(IEnumerable<RateChange> changes)
    {
        var all = changes.ToList();
        var inForce = all.Find(change => change.Standing == Standing.InForce);
        var suspected = inForce is null ? all.Find(change => change.Standing == Standing.Suspected) : null;
        return this with { Changes = all, Change = inForce, Suspected = suspected };
    }
}
