using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Decides what work a batch of records makes due, and which of it is urgent.</summary>
internal static class WorkAfterBatch
{
    /// <summary>
    /// More records about components in one batch are a burst, which is better waited out than hurried.
    /// </summary>
    private const int Burst = 50;

    public static async Task RequestAsync(
        PipelineDbContext db,
        List<FieldRecord> effects,
        DateTime now,
        CancellationToken cancellation
    )
    {
        // Any record may move the fleet's clock, usage or priors; the survey finds the components that it touches.
        await db.RequestAsync(Stages.Survey, Stages.Everything, now, cancellation, isUrgent: false);

        // The components that a few records name need not wait for that.
        var named = effects
            .Select(record => record.NamedComponent())
            .OfType<string>()
            .Select(Letters.Composed)
            .ToList();
        if (named.Count <= Burst)
        {
            var declaredEarlier = await AlreadyDeclaredAsync(db, [.. named.Distinct()], cancellation);
            var declaredHere = effects.OfType<ComponentRecord>().Select(record => Letters.Composed(record.Component));
            foreach (var component in declaredEarlier.Union(declaredHere))
            {
                await db.RequestAsync(Stages.Refit, component, now, cancellation, isUrgent: true);
            }
        }

        var changesSystem = effects.Exists(record => record.Type == SystemRecord.TypeName);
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
