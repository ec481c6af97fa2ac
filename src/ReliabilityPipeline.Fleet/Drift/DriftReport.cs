using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Drift;

public enum DriftDirection
{
    Up,
    Down,
}

/// <summary>Vehicles that share a model, a depot, a quarter of entry into service, or an attribute.</summary>
public sealed record Cohort(string Dimension, string Value)
{
    public override string ToString() => $"{Dimension} {Value}";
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
}

/// <summary>One period of the chart: failures, and the evidence of a rise and of a fall in log odds.</summary>
public sealed record DriftPoint(DateTime At, double Observed, double Expected, double Up, double Down);

/// <param name="BaselineUntil">Null while the baseline is still gathering failures.</param>
/// <param name="AcceptedFrom">The start of a baseline that a user has accepted.</param>
/// <param name="Change">The change now in force, if any.</param>
/// <param name="Alarms">How many times the replay went out of control, the present time included.</param>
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

    /// <summary>This report in a catalogue that needs stronger evidence; see <see cref="FalseDiscoveries"/>.</summary>
    public DriftReport Needing(double strength) =>
        Change?.Strength < strength ? this with { Change = null, Suspected = Change } : this;
}
