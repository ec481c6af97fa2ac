namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>A stretch of ages, and the family that follows the data best there.</summary>
/// <param name="From">The age at which it starts.</param>
/// <param name="To">The age at which it ends.</param>
/// <param name="Family">The name of the closest family.</param>
/// <param name="MeanDistance">That family's mean absolute distance from the empirical distribution function.</param>
public sealed record MigrationInterval(double From, double To, string Family, double MeanDistance);

/// <summary>A point on a distribution function.</summary>
/// <param name="Age">In the unit of the data.</param>
/// <param name="Cdf">The chance of failure by that age.</param>
public sealed record CdfPoint(double Age, double Cdf);

/// <summary>The two solutions of Bella, Salhi and Lagrat.</summary>
/// <param name="Intervals">Solution 1: the family closest to the empirical curve in each interval.</param>
/// <param name="Curve">Solution 1 as a valid distribution function.</param>
/// <param name="BestFamily">Solution 2: the family that is closest over most of the range.</param>
/// <param name="ShareOfRange">The share of the range over which it is closest.</param>
public sealed record MigrationReport(
    IReadOnlyList<MigrationInterval> Intervals,
    IReadOnlyList<CdfPoint> Curve,
    string BestFamily,
    double ShareOfRange
);
