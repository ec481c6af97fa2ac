using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Worker.Inputs;

/// <summary>What a component's life model is selected from.</summary>
/// <param name="Run">Null once the component is no longer declared.</param>
internal sealed record RefitInput(ComponentRun? Run)
{
    public static RefitInput Undeclared { get; } = new(Run: null);

    public ComponentHistory? History => Run?.SelectedOn;

    /// <summary>Doubts about the records.</summary>
    public IReadOnlyList<string> Warnings => Run?.RecordWarnings ?? ["The component is no longer declared."];

    public long DigestOfFit => History?.DigestOfFit ?? 0;

    public long DigestOfRepairs => History is null ? 0 : RepairReport.DigestOf(History);

    public static RefitInput Of(
        FleetSnapshot fleet,
        string component,
        RunSettings settings,
        CancellationToken cancellation = default
    ) =>
        fleet.Components.TryGetValue(component, out var declaration)
            ? new RefitInput(new ComponentRun(fleet, declaration, settings, cancellation))
            : Undeclared;
}
