using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>How one wear model fared. The figures are null if its fit failed.</summary>
/// <param name="Shape">Its <see cref="WearShapes.Name"/>.</param>
/// <param name="Status">Whether the fit reached a proper maximum.</param>
/// <param name="Reason">Why it did not; null if it did.</param>
/// <param name="Parameters">
/// <c>alpha0</c> and <c>beta0</c> of the common effect, <c>alpha1</c> and <c>beta1</c> of the first characteristic and
/// so on, and <c>gamma</c>. Those that are fixed are left out.
/// </param>
/// <param name="LogLikelihood">Of the observed data, at the estimate.</param>
/// <param name="Aic">Akaike's criterion; less is better.</param>
/// <param name="QuadratureOrder">
/// The order at which doubling stopped moving the likelihood; null without a common effect.
/// </param>
public sealed record WearCandidate(
    string Shape,
    FitStatus Status,
    string? Reason,
    IReadOnlyDictionary<string, double>? Parameters,
    double? LogLikelihood,
    double? Aic,
    int? QuadratureOrder
);

/// <summary>How closely the common effect ties the wear of two characteristics.</summary>
/// <param name="First">The name of one characteristic.</param>
/// <param name="Second">The name of the other.</param>
/// <param name="Times">Evenly spaced, up to the last inspection.</param>
/// <param name="Correlation">Of their wear since new, at each of those times.</param>
public sealed record WearCorrelation(
    string First,
    string Second,
    IReadOnlyList<double> Times,
    IReadOnlyList<double> Correlation
);

/// <summary>The life of a new part, in the unit of the inspection times.</summary>
/// <param name="Mttf">The mean time to failure.</param>
/// <param name="MttfBounds">Its 95% bootstrap interval; null with too few resamples.</param>
/// <param name="B10">The time by which a tenth of the parts have failed.</param>
/// <param name="Median">The time by which half of them have.</param>
/// <param name="Cdf">
/// The chance of failure by each of <see cref="DegradationOptions.Times"/>, or over the whole life.
/// </param>
public sealed record WearFailureTime(
    double Mttf,
    Bounds? MttfBounds,
    double B10,
    double Median,
    IReadOnlyList<CdfPoint> Cdf
);

/// <summary>What lies ahead of a part in service. Ages and lives are in the unit of the inspection times.</summary>
/// <param name="Unit">The part's name.</param>
/// <param name="Age">The age at which it still works, and from which its remaining life counts.</param>
/// <param name="Wear">Its wear when it was measured, by characteristic.</param>
/// <param name="FailureProbability">Its chance of failing within the horizon.</param>
/// <param name="RemainingLife">The median of its remaining life.</param>
/// <param name="RemainingLifeLower">The 5% quantile of its remaining life.</param>
/// <param name="RemainingLifeUpper">The 95% quantile of its remaining life.</param>
public sealed record PartOutlook(
    string Unit,
    double Age,
    IReadOnlyList<double> Wear,
    double FailureProbability,
    double RemainingLife,
    double RemainingLifeLower,
    double RemainingLifeUpper
)
{
    /// <summary>
    /// Chances that agree to this many decimals are equal, so that rounding does not order the parts.
    /// </summary>
    private const int ComparedDecimals = 6;

    /// <summary>Most at risk first; among parts equally sure to fail, the soonest.</summary>
    public static IReadOnlyList<PartOutlook> Ranked(IEnumerable<PartOutlook> parts)
    {
        var byRisk = parts.OrderByDescending(part => Math.Round(part.FailureProbability, ComparedDecimals));
        return [.. byRisk.ThenBy(part => part.RemainingLife)];
    }
}

/// <summary>The mean wear of one characteristic under the selected model.</summary>
/// <param name="Characteristic">Its name.</param>
/// <param name="Threshold">The wear at which a part has failed; null if there is none.</param>
/// <param name="Times">Evenly spaced, from 0 to the last inspection.</param>
/// <param name="Wear">The mean at each of those times.</param>
public sealed record MeanPath(
    string Characteristic,
    double? Threshold,
    IReadOnlyList<double> Times,
    IReadOnlyList<double> Wear
);

/// <summary>The wear models that were fitted, and what the best of them says.</summary>
public sealed record DegradationReport
{
    /// <summary>The number of parts whose paths were fitted.</summary>
    public required int Units { get; init; }

    /// <summary>The names of what was measured, in the order of every list by characteristic.</summary>
    public required IReadOnlyList<string> Characteristics { get; init; }

    /// <summary>The <see cref="WearShapes.Name"/> of the model with the least AIC.</summary>
    public required string Selected { get; init; }

    /// <summary>Best first, by AIC on the observed-data likelihood.</summary>
    public required IReadOnlyList<WearCandidate> Models { get; init; }

    /// <summary>
    /// 95% parametric-bootstrap intervals for the selected model's parameters; null with too few resamples.
    /// </summary>
    public IReadOnlyDictionary<string, Bounds>? Intervals { get; init; }

    /// <summary>For each pair of characteristics, or for the first 45 pairs where there are more.</summary>
    public IReadOnlyList<WearCorrelation> Correlations { get; init; } = [];

    /// <summary>One for each characteristic.</summary>
    public IReadOnlyList<MeanPath> MeanPaths { get; init; } = [];

    /// <summary>A sample of the paths, for a chart.</summary>
    public IReadOnlyList<WearPath> Paths { get; init; } = [];

    /// <summary>The life of a new part; null without thresholds.</summary>
    public WearFailureTime? FailureTime { get; init; }

    /// <summary>
    /// Most at risk first. The analysis leaves this empty, for the caller to fill from
    /// <see cref="WearPredictor.Predict"/>.
    /// </summary>
    public IReadOnlyList<PartOutlook> Parts { get; init; } = [];

    /// <summary>How many readings were flat or falling, and so were merged into the next rise.</summary>
    public int MergedReadings { get; init; }

    /// <summary>Reasons to doubt the result, as sentences for a person.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}
