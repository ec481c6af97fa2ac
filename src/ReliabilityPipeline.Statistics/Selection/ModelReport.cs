using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>The outcome of a selection.</summary>
/// <param name="Report">The ranking and its diagnostics, for a person to read.</param>
/// <param name="Ensemble">The models for a forecast. Null only when there is neither exposure nor a prior.</param>
public sealed record ModelSelection(ModelReport Report, ModelEnsemble? Ensemble);

/// <summary>The ranked models for one sample, with their diagnostics. Ages are in the unit of the lifetimes.</summary>
public record ModelReport
{
    /// <summary>The number of units in the sample, failed or not.</summary>
    public required double Units { get; init; }

    /// <summary>How many of the units failed, at an exact age or within an interval.</summary>
    public required double Failures { get; init; }

    /// <summary>The greatest age in the sample. Beyond it every model extrapolates.</summary>
    public required double OldestAge { get; init; }

    /// <summary>
    /// The youngest age at which any unit was watched. <see cref="Empirical"/> is conditional on reaching it.
    /// </summary>
    public double FirstEntry { get; init; }

    /// <summary>
    /// The selected family, whose entry is the first of <see cref="Models"/>. Null if there is no model.
    /// </summary>
    public required string? Selected { get; init; }

    /// <summary><c>eic</c>, or <c>aic</c> when nothing was resampled.</summary>
    public required string Criterion { get; init; }

    /// <summary>The number of resamples that were asked for.</summary>
    public required int Bootstrap { get; init; }

    /// <summary>Labels of the models whose distance from the leader is within resampling noise.</summary>
    public IReadOnlyList<string> TiedWith { get; init; } = [];

    /// <summary>
    /// Labels of the other ranked models that the selected one does not beat by more than the noise of sampling.
    /// </summary>
    public IReadOnlyList<string> NotRuledOut { get; init; } = [];

    /// <summary>Every model that was tested failed the bootstrap K-S test.</summary>
    public bool AllRejected { get; init; }

    /// <summary>Reasons to doubt the fit, for a person to read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What else helps to read the report, such as ties between models.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>
    /// Every candidate: the selected one, then the rest by score, then those that could not be ranked. A flexible model
    /// is selected only if it beats the simpler ones by more than the noise of sampling.
    /// </summary>
    public required IReadOnlyList<CandidateReport> Models { get; init; }

    /// <summary>
    /// The selected model's mean life, B-lives and more, with bounds. Null under the cold-start model, or without
    /// <see cref="SelectionOptions.Diagnostics"/>.
    /// </summary>
    public LifeSummary? Life { get; init; }

    /// <summary>Kaplan-Meier or Turnbull, thinned to a few hundred steps.</summary>
    public IReadOnlyList<EmpiricalPoint> Empirical { get; init; } = [];

    /// <summary>What the shape of the Weibull plot suggests. Null without a usable Weibull fit.</summary>
    public WeibullPlotDiagnosis? WeibullPlot { get; init; }

    /// <summary>The closest simple family in each interval of age. Null with too few fits or failures.</summary>
    public MigrationReport? Migration { get; init; }

    /// <summary>For a Kumaraswamy candidate: at each age asked for, or else at its median.</summary>
    public IReadOnlyList<Bayes.EBayesReport>? EBayes { get; init; }
}

/// <summary>A step of the empirical survival curve, with pointwise bounds on the log-log scale.</summary>
/// <param name="Age">The age at which the curve steps down.</param>
/// <param name="Survival">The share that survives past this age.</param>
/// <param name="Lower">The lower bound on survival. Null for interval data, or where survival is 0.</param>
/// <param name="Upper">The upper bound on survival. Null where the lower one is.</param>
/// <param name="AtRisk">The number of units at risk at this age.</param>
public sealed record EmpiricalPoint(double Age, double Survival, double? Lower, double? Upper, double AtRisk);
