using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Systems;

/// <summary>Recomputes every system when a diagram or a member's model changes.</summary>
/// <remarks>
/// The diagrams and their members' life models enter, and a new version of each system that has changed leaves.
/// </remarks>
internal sealed class SystemsStage(Store store, FleetReader reader, StoredModelsReader storedModels) : IStage
{
    public string Name => Stages.Systems;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var fleet = source.Fleet;
        var previous = await store.ReadAsync(
            db => db.Latest(ResultKinds.System).ToDictionaryAsync(result => result.Subject, cancellation),
            cancellation
        );
        var models = await MemberModelsAsync(fleet, cancellation);
        var analysis = new SystemAnalysis(fleet.Systems, [.. fleet.Components.Keys]);

        // A system that has a result but is not declared any more gets an empty version.
        var result = new StageResult();
        foreach (var name in fleet.Systems.Keys.Union(previous.Keys))
        {
            var report = fleet.Systems.TryGetValue(name, out var system)
                ? analysis.Run(system, member => Member(member, models[member], fleet))
                : null;
            result.AddIfChanged(ResultKinds.System, name, previous.GetValueOrDefault(name), source, report);
        }

        return result;
    }

    /// <summary>The life model, if there is one, of each component that a diagram names.</summary>
    private async Task<Dictionary<string, ModelEnsemble?>> MemberModelsAsync(
        FleetSnapshot fleet,
        CancellationToken cancellation
    )
    {
        var members = fleet.Systems.Values.SelectMany(system => SystemAnalysis.MembersOf(system.Diagram));

        var models = new Dictionary<string, ModelEnsemble?>();
        foreach (var component in members.Intersect(fleet.Components.Keys))
        {
            var model = await storedModels.ModelAsync(component, cancellation);
            models[component] = model?.Ensemble;
        }

        return models;
    }

    private static SystemMember Member(string component, ModelEnsemble? model, FleetSnapshot fleet)
    {
        if (model is null)
        {
            throw new InvalidInputException($"member '{component}' has no life model yet");
        }

        var usagePerDay = SystemAnalysis.UsagePerDay(fleet.PooledHistory(component)!);
        return new SystemMember(model, usagePerDay);
    }
}
