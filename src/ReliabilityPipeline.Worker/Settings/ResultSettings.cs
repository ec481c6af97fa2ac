using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Drift;

namespace ReliabilityPipeline.Worker.Settings;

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
