using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Worker;

/// <summary>The settings that results depend on.</summary>
/// <param name="Release">The version of relpipe.</param>
public sealed record ResultSettings(
    IReadOnlyList<string> Candidates,
    int Bootstrap,
    long Seed,
    HistoryOptions History,
    DriftOptions Drift,
    string Release
);

/// <summary>
/// What a result was computed from: exactly the records up to <paramref name="Batch"/>, under these settings.
/// </summary>
public sealed record Lineage(long Batch, ResultSettings Settings);
