using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>The settings of a <see cref="ComponentRun"/>. Those that shape the histories belong to the fleet.</summary>
public sealed record RunSettings(SelectionOptions Selection, DriftOptions Drift)
{
    /// <summary>What the pipeline publishes with, unless it is told otherwise.</summary>
    public static RunSettings Default { get; } = new(new SelectionOptions { Economical = true }, new DriftOptions());

    /// <summary>The same levels, without the tests of fit and the bounds, which are only for people to read.</summary>
    public RunSettings WithoutDiagnostics() => this with { Selection = Selection with { Diagnostics = false } };
}
