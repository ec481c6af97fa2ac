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
        // may have been about any of them, and a declaration may join or part the demands of several.
        // An issue moves the clock too, and the priors that parts learn from each other.
        var touchesEveryComponent =
            plan.Superseded.Count > 0
            || plan.InForce.Exists(record =>
                record is VehicleBoundRecord or ComponentRecord or IssueRecord or CompleteRecord
            );
        var named = plan.InForce.Select(record => record.NamedComponent()).OfType<string>().ToList();
        string[] names = [.. named.Distinct()];
        var declaredEarlier = await AlreadyDeclaredAsync(db, names, cancellation);

        // A number with no declaration of its own may be one that another replaces.
        var namesUndeclared = declaredEarlier.Count < names.Length;
        if (touchesEveryComponent || namesUndeclared)
        {
            await db.RequestAllAsync([Stages.Refit], now, cancellation);
        }

        // The components that records name come first, unless the records are a burst.
        var declaredHere = plan.InForce.OfType<ComponentRecord>().Select(record => record.Component);
        foreach (var component in declaredEarlier.Union(declaredHere))
        {
            await db.RequestAsync(Stages.Refit, component, now, cancellation, isUrgent: named.Count <= Burst);
        }

        var changesSystem = plan.InForce.Exists(record => record.Type == SystemRecord.TypeName);
        if (changesSystem)
        {
            await db.RequestAsync(Stages.Systems, Stages.Everything, now, cancellation);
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
