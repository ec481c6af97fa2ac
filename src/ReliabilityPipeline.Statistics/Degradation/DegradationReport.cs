using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;

namespace ReliabilityPipeline.Statistics.Degradation;

public sealed record DegradationOptions
{
    public IReadOnlyList<WearShapes> Shapes { get; init; } = WearShapes.All;

    /// <summary>By characteristic; infinite where there is none.</summary>
    public IReadOnlyList<double>? Thresholds { get; init; }

    /// <summary>Estimates β₀. The paper fixes it at 1, which makes the fit depend on the units of time and wear.</summary>
    public bool FreeScale { get; init; }

    public int Bootstrap { get; init; } = 200;

    public long Seed { get; init; } = 1;

    /// <summary>Times at which to give the chance of failure; a spread over the whole life when empty.</summary>
    public IReadOnlyList<double> Times { get; init; } = [];
}

/// <param name="QuadratureOrder">The order at which doubling no longer moved the likelihood.</param>
public sealed record WearCandidate(
    string Shape,
    FitStatus Status,
    string? Reason,
    IReadOnlyDictionary<string, double>? Parameters,
    double? LogLikelihood,
    double? Aic,
    int? QuadratureOrder
);

public sealed record WearCorrelation(
    string First,
    string Second,
    IReadOnlyList<double> Times,
    IReadOnlyList<double> Correlation
);

/// <summary>The life of a new part.</summary>
public sealed record WearFailureTime(
    double Mttf,
    Bounds? MttfBounds,
    double B10,
    double Median,
    IReadOnlyList<CdfPoint> Cdf
);

/// <summary>A part's remaining life with its 90% interval, and its chance of failing within the horizon.</summary>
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
    /// <summary>Most at risk first; among parts equally sure to fail, the soonest.</summary>
    public static IReadOnlyList<PartOutlook> Ranked(IEnumerable<PartOutlook> parts) =>
        [.. parts.OrderByDescending(part => Math.Round(part.FailureProbability, 6)).ThenBy(part => part.RemainingLife)];
}

/// <summary>The mean wear of one characteristic at <paramref name="Times"/>.</summary>
public sealed record MeanPath(
    string Characteristic,
    double? Threshold,
    IReadOnlyList<double> Times,
    IReadOnlyList<double> Wear
);

public sealed record DegradationReport
{
    public required int Units { get; init; }

    public required IReadOnlyList<string> Characteristics { get; init; }

    public required string Selected { get; init; }

    /// <summary>Best first, by AIC on the observed-data likelihood.</summary>
    public required IReadOnlyList<WearCandidate> Models { get; init; }

    /// <summary>95% parametric-bootstrap intervals for the selected model's parameters.</summary>
    public IReadOnlyDictionary<string, Bounds>? Intervals { get; init; }

    public IReadOnlyList<WearCorrelation> Correlations { get; init; } = [];

    public IReadOnlyList<MeanPath> MeanPaths { get; init; } = [];

    /// <summary>A sample of the paths, for a chart.</summary>
    public IReadOnlyList<WearPath> Paths { get; init; } = [];

    public WearFailureTime? FailureTime { get; init; }

    /// <summary>Most at risk first.</summary>
    public IReadOnlyList<PartOutlook> Parts { get; init; } = [];

    public int MergedReadings { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
