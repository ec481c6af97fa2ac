using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Refitting;

/// <summary>Recomputes every system when a diagram or a member's model changes.</summary>
internal sealed class SystemsStage(Store store, FleetReader reader, KnowledgeReader knowledge) : IStage
{
    public string Name => Stages.Systems;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var (fleet, outcome) = (source.Fleet, new Outcome());
        var previous = await store.ReadAsync(
            db => db.Latest(ResultKinds.System).ToDictionaryAsync(result => result.Subject, cancellation),
            cancellation
        );
        var models = new Dictionary<string, ModelEnsemble?>();
        foreach (
            var name in fleet
                .Systems.Values.SelectMany(system => SystemAnalysis.MembersOf(system.Diagram))
                .Intersect(fleet.Components.Keys)
        )
        {
            models[name] = (await knowledge.ModelAsync(name, cancellation)).Ensemble;
        }

        var analysis = new SystemAnalysis(fleet.Systems, [.. fleet.Components.Keys]);
        foreach (var name in fleet.Systems.Keys.Union(previous.Keys))
        {
            outcome.AddIfChanged(
                ResultKinds.System,
                name,
                previous.GetValueOrDefault(name),
                source,
                fleet.Systems.TryGetValue(name, out var system) ? analysis.Run(system, Member) : null
            );
        }

        return outcome;

        SystemMember Member(string name) =>
            new(
                models[name] ?? throw new InvalidInputException($"member '{name}' has no life model yet"),
                SystemAnalysis.UsagePerDay(fleet.History(name)!)
            );
    }
}
