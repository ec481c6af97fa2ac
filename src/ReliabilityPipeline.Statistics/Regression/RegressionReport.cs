using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Inference;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>One coefficient, in the covariate's own units.</summary>
/// <param name="Name">The covariate, <c>covariate=level</c>, <c>intercept</c> or <c>log-scale</c>.</param>
/// <param name="Estimate">What one more unit adds to ln life, or in Cox's model to ln hazard.</param>
/// <param name="StandardError">From the observed information.</param>
/// <param name="PValue">Of Wald's test that it is 0.</param>
/// <param name="Bounds">Wald's, at the confidence asked for.</param>
public sealed record RegressionTerm(string Name, double Estimate, double? StandardError, double? PValue, Bounds? Bounds)
{
    /// <summary>
    /// What one more unit, or being of this level, multiplies life by; in Cox's model, the hazard. Null for the
    /// intercept, the scale and a transformed stress.
    /// </summary>
    public double? Factor { get; init; }
}

/// <summary>A χ² test that some coefficients are all 0.</summary>
/// <param name="Name">The covariate that is tested, or <c>all</c>.</param>
/// <param name="Statistic">
/// Of an effect, Wald's for one covariate and twice the gain in log-likelihood for all. Of proportional hazards, the
/// score test's.
/// </param>
/// <param name="DegreesOfFreedom">The number of coefficients.</param>
/// <param name="PValue">The chance of so large a statistic if they are 0.</param>
public sealed record EffectTest(string Name, double Statistic, int DegreesOfFreedom, double PValue);

/// <summary>The age by which a percentage of units has failed.</summary>
/// <param name="Percent">Between 0 and 100.</param>
/// <param name="Life">Null where Cox's model does not reach that far.</param>
/// <param name="Bounds">By the delta method on ln life; null for Cox's model.</param>
public sealed record LifeAtShare(double Percent, double? Life, Bounds? Bounds);

/// <summary>The life of units that have given covariates.</summary>
/// <param name="Given">A value for every covariate.</param>
/// <param name="BLives">One for each percentage asked for.</param>
public sealed record LifePrediction(IReadOnlyDictionary<string, string> Given, IReadOnlyList<LifeAtShare> BLives);

/// <summary>A point of the Cox–Snell residual plot. Under a right model the two are equal.</summary>
/// <param name="Residual">The cumulative hazard that the model gives a unit at its failure.</param>
/// <param name="Observed">The residuals' own cumulative hazard there, estimated without a model.</param>
public sealed record ResidualPoint(double Residual, double Observed);

/// <summary>One family's regression.</summary>
public sealed record RegressionModel
{
    /// <summary>One of <see cref="RegressionOptions.KnownFamilies"/>.</summary>
    public required string Family { get; init; }

    /// <summary>At a boundary, some coefficient has no finite estimate.</summary>
    public required FitStatus Status { get; init; }

    /// <summary>Why the status is not ok.</summary>
    public string? Reason { get; init; }

    /// <summary>Of the ages themselves. Cox's is partial, and cannot be compared with the others.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>Null for Cox's model.</summary>
    public double? Aic { get; init; }

    /// <summary>σ in ln T = x·β + σZ; a Weibull's shape is its inverse. Null for Cox's model.</summary>
    public double? Scale { get; init; }

    /// <summary>β by the names of its <see cref="Terms"/>.</summary>
    public IReadOnlyDictionary<string, double> Coefficients { get; init; } = new Dictionary<string, double>();

    /// <summary>The coefficients, and ln σ, with their errors.</summary>
    public IReadOnlyList<RegressionTerm> Terms { get; init; } = [];

    /// <summary>Each covariate given the others, and then all together.</summary>
    public IReadOnlyList<EffectTest> Tests { get; init; } = [];

    /// <summary>
    /// For Cox's model: score tests that an effect stays the same with age, for each covariate and then for all. A
    /// small p-value speaks against the model. Empty for the other families, and at a boundary.
    /// </summary>
    public IReadOnlyList<EffectTest> ProportionalHazards { get; init; } = [];

    /// <summary>One for each of <see cref="RegressionOptions.Given"/>, or for a typical unit.</summary>
    public IReadOnlyList<LifePrediction> Predictions { get; init; } = [];

    /// <summary>Of at most 5,000 evenly spaced rows.</summary>
    public IReadOnlyList<ResidualPoint> Residuals { get; init; } = [];
}

/// <summary>Regressions of life on covariates.</summary>
/// <param name="Units">The sum of the rows' counts.</param>
/// <param name="Failures">Those that failed.</param>
/// <param name="Selected">The family with the lowest AIC, or Cox's if it is the only fit. Null if none fitted.</param>
/// <param name="Models">The selected one first.</param>
/// <param name="Warnings">Reasons to doubt the result.</param>
public sealed record RegressionReport(
    double Units,
    double Failures,
    string? Selected,
    IReadOnlyList<RegressionModel> Models,
    IReadOnlyList<string> Warnings
);
