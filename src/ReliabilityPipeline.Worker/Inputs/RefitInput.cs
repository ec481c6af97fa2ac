using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Worker.Inputs;

/// <summary>What a component's life model is selected from.</summary>
/// <param name="History">Null once the component is no longer declared.</param>
/// <param name="Warnings">Doubts about the records.</param>
internal sealed record RefitInput(ComponentHistory? History, IReadOnlyList<string> Warnings)
{
    public static RefitInput Undeclared { get; } = new(null, ["The component is no longer declared."]);

    public LifeData Lifetimes => History?.Lifetimes ?? new LifeData([]);

    public long DigestOfFit => History?.DigestOfFit ?? 0;

    public long DigestOfRepairs => History is null ? 0 : RepairReport.DigestOf(History);

    public static RefitInput Of(FleetSnapshot fleet, string component)
    {
        if (!fleet.Components.TryGetValue(component, out var declaration))
        {
            return Undeclared;
        }

        var history = ComponentHistory.ForSelectionOf(fleet, declaration);
        return new RefitInput(history, [.. HistoryWarnings.Of(history)]);
    }
}
