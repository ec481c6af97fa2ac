using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>How one candidate fared in a selection. For AIC, BIC and EIC, lower is better.</summary>
public sealed record CandidateReport
{
    /// <summary>The family's name, such as <c>weibull</c>, or <c>cold-start</c>.</summary>
    public required string Family { get; init; }

    /// <summary>The family, with the order of a phase-type model.</summary>
    public required string Label { get; init; }

    /// <summary>Its place by score, from 1. The selected model need not be first. Null if it is not ranked.</summary>
    public int? Rank { get; init; }

    /// <summary>Whether the fit found a maximum, ran to the edge of the family, or failed.</summary>
    public required FitStatus Status { get; init; }

    /// <summary>Why the fit failed, is at a boundary or is not ranked. Null if nothing is amiss.</summary>
    public string? Reason { get; init; }

    /// <summary>Under BRM, the posterior mean; otherwise the maximum-likelihood estimate.</summary>
    public IReadOnlyDictionary<string, ParameterValue>? Parameters { get; init; }

    /// <summary>The number k of free parameters.</summary>
    public required int ParameterCount { get; init; }

    /// <summary>The maximum ℓ, which AIC and BIC are built on. Null if the fit failed.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>Akaike's criterion, −2ℓ + 2k.</summary>
    public double? Aic { get; init; }

    /// <summary>The Bayesian criterion, −2ℓ + k ln n, for n units.</summary>
    public double? Bic { get; init; }

    /// <summary>The extended information criterion, −2(ℓ − b). Null if the model was not resampled.</summary>
    public double? Eic { get; init; }

    /// <summary>The resampling noise in <see cref="Eic"/>: twice that in <see cref="Bias"/>.</summary>
    public double? EicStandardError { get; init; }

    /// <summary>The estimated optimism b in EIC = −2(ℓ − b).</summary>
    public double? Bias { get; init; }

    /// <summary>The resampling noise in <see cref="Bias"/>, which more resamples reduce.</summary>
    public double? BiasStandardError { get; init; }

    /// <summary>
    /// The resamples tried: fewer than asked for, if out of the running or in an economical selection.
    /// </summary>
    public int Resamples { get; init; }

    /// <summary>The resamples that could not be fitted. Each counts as the worst one that could.</summary>
    public int FailedResamples { get; init; }

    /// <summary>
    /// The model's weight by its score, from 0 to 1. Forecasts mix by it, times the family's prior odds.
    /// </summary>
    public double Weight { get; init; }

    /// <summary>The Kolmogorov-Smirnov test against the empirical curve. Null if there is no fit to test.</summary>
    public KolmogorovSmirnovTest? Ks { get; init; }

    /// <summary>A test like <see cref="Ks"/> that gives more weight to the tails.</summary>
    public AndersonDarlingTest? AndersonDarling { get; init; }

    /// <summary>For a normal or lognormal fit to a complete sample: σ with the divisor n − 1.</summary>
    public double? SampleSigma { get; init; }

    /// <summary>For competing risks with known causes: the causes behind mode 1 and mode 2.</summary>
    public IReadOnlyList<IReadOnlyList<string>>? Causes { get; init; }

    /// <summary>The posterior, for a two-mode model estimated by Bayesian restoration maximisation.</summary>
    public BrmReport? Brm { get; init; }
}

/// <summary>The posterior that Bayesian restoration maximisation found for a two-mode model.</summary>
/// <param name="EffectiveSampleSize">How many independent draws the weighted sample is worth.</param>
/// <param name="LogLikelihoodAtMean">The log-likelihood of the posterior mean, which is the model reported.</param>
/// <param name="MaximumLikelihood">The maximum-likelihood parameters, for comparison. Null if that fit failed.</param>
/// <param name="Draws">Equally weighted draws from the posterior.</param>
public sealed record BrmReport(
    double EffectiveSampleSize,
    double LogLikelihoodAtMean,
    IReadOnlyDictionary<string, ParameterValue>? MaximumLikelihood,
    IReadOnlyList<IReadOnlyDictionary<string, ParameterValue>> Draws
);
