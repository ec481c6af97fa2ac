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
    /// <param name="referenceVariance">The variance of ln(expected), which widens the exact Poisson interval.</param>
    internal static RateRatio Of(double observed, double expected, double referenceVariance)
    {
        double lower = observed > 0 ? Tails.GammaQuantile(observed, 0.025) : 0,
            upper = Tails.GammaQuantile(observed + 1, 0.975),
            centre = Math.Max(observed, 0.5);
        double Widened(double bound) =>
            centre
            * Math.Exp(
                Math.Sign(bound - centre) * Math.Sqrt(Math.Pow(Math.Log(bound / centre), 2) + 3.84 * referenceVariance)
            );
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
/// <param name="Fleet">The whole fleet since then, against the reference.</param>
/// <param name="InCohort">The cohort since then, against the rest of the fleet at the same ages.</param>
public sealed record RateChange(
    DriftDirection Direction,
    DateTime Since,
    DateTime DetectedAt,
    RateRatio Fleet,
    Cohort? Cohort,
    RateRatio? InCohort
);

/// <summary>One period of the chart: failures, and the two cumulative sums.</summary>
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
);
