namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>What <see cref="DegradationAnalysis.Run"/> fits and reports.</summary>
public sealed record DegradationOptions
{
    /// <summary>The candidate models, at least one; all six by default.</summary>
    public IReadOnlyList<WearShapes> Shapes { get; init; } = WearShapes.All;

    /// <summary>
    /// The wear at which a part has failed, by characteristic: above 0, and infinite where there is none. Without any,
    /// no life is predicted.
    /// </summary>
    public IReadOnlyList<double>? Thresholds { get; init; }

    /// <summary>
    /// Estimates β₀. The paper fixes it at 1, which makes the fit depend on the units of time and wear.
    /// </summary>
    public bool FreeScale { get; init; }

    /// <summary>The number of parametric resamples; 200 by default. Under 20 give no intervals.</summary>
    public int Bootstrap { get; init; } = 200;

    /// <summary>Fixes the resamples, so that equal input gives equal results.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Times at which to give the chance of failure; a spread over the whole life when empty.</summary>
    public IReadOnlyList<double> Times { get; init; } = [];
}
