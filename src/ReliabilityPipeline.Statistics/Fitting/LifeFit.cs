using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>How the search for a maximum ended.</summary>
public enum FitStatus
{
    /// <summary>It found a maximum inside the family.</summary>
    Ok,

    /// <summary>The best fit lies at the edge of the family.</summary>
    Boundary,

    /// <summary>It found no model. The fit's reason says why.</summary>
    Failed,
}

/// <summary>One family fitted to one sample.</summary>
/// <remarks>
/// A fit that a family returns has a <see cref="Distribution"/> unless its status is <see cref="FitStatus.Failed"/>,
/// and a <see cref="Reason"/> unless it is <see cref="FitStatus.Ok"/>. A usable fit always has a distribution, but one
/// with a distribution may be degenerate: go by <see cref="IsUsable"/>. Log-likelihoods of different families on one
/// sample can be compared.
/// </remarks>
/// <param name="Family">The kind of model that was fitted.</param>
/// <param name="Distribution">The fitted model. Null if the fit failed.</param>
/// <param name="LogLikelihood">The sample's log-likelihood under that model. NaN if the fit failed.</param>
/// <param name="Status">How the search ended.</param>
/// <param name="Reason">For a person to read: why the fit failed, or which boundary it ran to.</param>
public sealed record LifeFit(
    LifeFamily Family,
    LifeDistribution? Distribution,
    double LogLikelihood,
    FitStatus Status,
    string? Reason = null
)
{
    /// <summary>
    /// Whether the fit may be selected. Some boundaries are a sound limit of the family; others are degenerate.
    /// </summary>
    public bool IsUsable { get; init; } = Status == FitStatus.Ok;

    /// <summary>Where a parametric fit stands in its family's free coordinates.</summary>
    internal double[] Point { get; init; } = [];

    /// <summary>The age that <see cref="Point"/> is relative to.</summary>
    internal double ReferenceAge { get; init; }

    /// <summary>The failures behind the lesser of two modes. Null for one mode, or if the causes are known.</summary>
    internal double? FailuresInLesserMode { get; init; }

    internal static LifeFit Failed(LifeFamily family, string reason) =>
        new(family, null, double.NaN, FitStatus.Failed, reason);
}
