using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Fitting;

public enum FitStatus
{
    Ok,

    /// <summary>The best fit lies at the edge of the family.</summary>
    Boundary,

    Failed,
}

/// <summary>One family fitted to one sample.</summary>
public sealed record LifeFit(
    LifeFamily Family,
    LifeDistribution? Distribution,
    double LogLikelihood,
    FitStatus Status,
    string? Reason = null
)
{
    /// <summary>Whether the fit may be selected. Some boundaries are a sound limit of the family; others are degenerate.</summary>
    public bool IsUsable { get; init; } = Status == FitStatus.Ok;

    /// <summary>Where a parametric fit stands in its family's free coordinates.</summary>
    internal double[] Point { get; init; } = [];

    /// <summary>The age that <see cref="Point"/> is relative to.</summary>
    internal double ReferenceAge { get; init; }

    internal static LifeFit Failed(LifeFamily family, string reason) =>
        new(family, null, double.NaN, FitStatus.Failed, reason);
}
