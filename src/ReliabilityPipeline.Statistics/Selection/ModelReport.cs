using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>The outcome of a selection. <paramref name="Ensemble"/> is null only when there is neither exposure nor a prior.</summary>
public sealed record ModelSelection(ModelReport Report, ModelEnsemble? Ensemble);

public record ModelReport
{
    public required double Units { get; init; }

    public required double Failures { get; init; }

    public required double OldestAge { get; init; }

    /// <summary>The youngest age at which any unit was watched. <see cref="Empirical"/> is conditional on reaching it.</summary>
    public double FirstEntry { get; init; }

    /// <summary>The selected family; its entry is the first of <see cref="Models"/>.</summary>
    public required string? Selected { get; init; }

    /// <summary><c>eic</c>, or <c>aic</c> when nothing was resampled.</summary>
    public required string Criterion { get; init; }

    public required int Bootstrap { get; init; }

    /// <summary>Labels of the models whose distance from the leader is within resampling noise.</summary>
    public IReadOnlyList<string> TiedWith { get; init; } = [];

    /// <summary>Every model that was tested failed the bootstrap K-S test.</summary>
    public bool AllRejected { get; init; }

    /// <summary>Reasons to doubt the fit, for a person to read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Best first.</summary>
    public required IReadOnlyList<CandidateReport> Models { get; init; }

    public LifeSummary? Life { get; init; }

    /// <summary>Kaplan-Meier or Turnbull, thinned to a few hundred steps.</summary>
    public IReadOnlyList<EmpiricalPoint> Empirical { get; init; } = [];

    public WeibullPlotDiagnosis? WeibullPlot { get; init; }

    public MigrationReport? Migration { get; init; }

    /// <summary>For a Kumaraswamy candidate: at each age asked for, or else at its median.</summary>
    public IReadOnlyList<Bayes.EBayesReport>? EBayes { get; init; }
}

/// <summary>A step of the empirical survival curve, with pointwise bounds on the log-log scale.</summary>
public sealed record EmpiricalPoint(double Age, double Survival, double? Lower, double? Upper, double AtRisk);

public sealed record CandidateReport
{
    public required string Family { get; init; }

    /// <summary>The family, with the order of a phase-type model.</summary>
    public required string Label { get; init; }

    public required FitStatus Status { get; init; }

    public string? Reason { get; init; }

    /// <summary>Under BRM, the posterior mean; otherwise the maximum-likelihood estimate.</summary>
    public IReadOnlyDictionary<string, ParameterValue>? Parameters { get; init; }

    public required int ParameterCount { get; init; }

    /// <summary>The maximum, which AIC and BIC are built on.</summary>
    public double? LogLikelihood { get; init; }

    public double? Aic { get; init; }

    public double? Bic { get; init; }

    public double? Eic { get; init; }

    public double? EicStandardError { get; init; }

    /// <summary>The estimated optimism b in EIC = −2(ℓ − b).</summary>
    public double? Bias { get; init; }

    public double? BiasStandardError { get; init; }

    /// <summary>Fewer than asked for, if a flexible model was soon out of the running.</summary>
    public int Resamples { get; init; }

    public int FailedResamples { get; init; }

    /// <summary>The model's share in forecasts.</summary>
    public double Weight { get; init; }

    public KolmogorovSmirnovTest? Ks { get; init; }

    public AndersonDarlingTest? AndersonDarling { get; init; }

    /// <summary>For a normal or lognormal fit to a complete sample: σ with the divisor n − 1.</summary>
    public double? SampleSigma { get; init; }

    /// <summary>For competing risks with known causes: the causes behind mode 1 and mode 2.</summary>
    public IReadOnlyList<IReadOnlyList<string>>? Causes { get; init; }

    public BrmReport? Brm { get; init; }
}

/// <param name="Draws">Equally weighted draws from the posterior.</param>
public sealed record BrmReport(
    double EffectiveSampleSize,
    double LogLikelihoodAtMean,
    IReadOnlyDictionary<string, ParameterValue>? MaximumLikelihood,
    IReadOnlyList<IReadOnlyDictionary<string, ParameterValue>> Draws
);
