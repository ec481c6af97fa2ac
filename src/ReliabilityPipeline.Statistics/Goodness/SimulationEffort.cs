namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>How much work goes into each bootstrap p-value of a goodness-of-fit test.</summary>
/// <param name="EnoughExceedances">
/// Besag and Clifford's rule: once this many resamples fit worse than the data, the p-value is known well enough.
/// </param>
/// <param name="SmallSampleFactor">A sample that is cheap to simulate gets this many times the resamples.</param>
/// <param name="MaxFailures">A sample with more is scaled down to this many, which bounds the cost of a refit.</param>
/// <param name="PoolsCensoring">Whether units that are censored at similar ages are simulated together.</param>
internal sealed record SimulationEffort(
    int EnoughExceedances,
    int SmallSampleFactor,
    double MaxFailures,
    bool PoolsCensoring
)
{
    /// <summary>Gives a large p-value to within about a sixth, and lets a small one fall well below 0.01.</summary>
    public static SimulationEffort Full { get; } =
        new(EnoughExceedances: 40, SmallSampleFactor: 5, MaxFailures: 600, PoolsCensoring: false);

    /// <summary>
    /// Gives a large p-value to within about a third. Within 200 resamples it never stops below 0.05.
    /// </summary>
    public static SimulationEffort Light { get; } =
        new(EnoughExceedances: 10, SmallSampleFactor: 1, MaxFailures: 300, PoolsCensoring: true);
}
