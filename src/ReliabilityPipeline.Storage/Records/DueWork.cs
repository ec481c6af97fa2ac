using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Decides which refits and systems a batch of records makes due, and which of them are urgent.</summary>
internal static class DueWork
{
    /// <summary>
    /// More records about components in one batch are a burst, which is better waited out than hurried.
    /// </summary>
    private const int Burst = 50;

    public static async Task RequestAsync(
        PipelineDbContext db,
        BatchPlan plan,
        DateTime now,
        CancellationToken cancellation
    )
    {
        // A vehicle's record moves its usage and the fleet's clock, which touches every component. A superseded version
        // may have been about any of them.
        var touchesEveryComponent =
            plan.Superseded.Count > 0 || plan.InForce.Exists(record => record is VehicleBoundRecord);
        if (touchesEveryComponent)
        {
            await db.RequestAllAsync([Stages.Refit], now, cancellation);
        }

        await RequestNamedComponentsAsync(db, plan.InForce, now, cancellation);

        var changesSystem = plan.InForce.Exists(record => record.Type == SystemRecord.TypeName);
        if (changesSystem)
        {
            await db.RequestAsync(Stages.Systems, Stages.Everything, now, cancellation);
        }
    }

    /// <summary>The components that records name come first, unless the records are a burst.</summary>
    private static async Task RequestNamedComponentsAsync(
        PipelineDbContext db,
        List<FieldRecord> records,
        DateTime now,
        CancellationToken cancellation
    )
    {
        var mentions = records.Select(record => record.NamedComponent()).OfType<string>().ToList();
        var isUrgent = mentions.Count <= Burst;

        var declaredEarlier = await AlreadyDeclaredAsync(db, [.. mentions.Distinct()], cancellation);
        var declaredHere = records.OfType<ComponentRecord>().Select(record => record.Component);
        foreach (var component in declaredEarlier.Union(declaredHere))
        {
            await db.RequestAsync(Stages.Refit, component, now, cancellation, isUrgent);
        }
    }

    /// <summary>Those of the components that have a refit row, which only a declaration creates.</summary>
    private static async Task<List<string>> AlreadyDeclaredAsync(
        PipelineDbContext db,
        string[] components,
        CancellationToken cancellation
    )
    {
        if (components.Length == 0)
        {
            return [];
        }

        var refits = db.Work.Where(item => item.Stage == Stages.Refit && EF.Parameter(components).Contains(item.Key));
        return await refits.Select(item => item.Key).ToListAsync(cancellation);
    }
}
