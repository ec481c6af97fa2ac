using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Histories;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Settings;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Versioning;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Scheduling;

/// <summary>Makes results due although no record has changed.</summary>
public sealed class Recomputation(Store store, PipelineOptions options, WakeUps wakeUps)
{
    internal const string RebuildTrigger = "rebuild";
    private const string SettingsKey = "result-settings";

    /// <summary>A new forecast version for one component, or for all. False if the component is unknown.</summary>
    public Task<bool> ForecastAsync(string? component, CancellationToken cancellation) =>
        RequestAsync(Stages.Forecast, component, "on demand", cancellation);

    /// <summary>Computes every result again from the records, reusing nothing.</summary>
    public async Task<bool> RebuildAsync(CancellationToken cancellation)
    {
        await store.WriteAsync(db => PartitionCleaner.StartOverAsync(db, store.Now, cancellation), cancellation);
        return await RequestAsync(Stages.Refit, null, RebuildTrigger, cancellation);
    }

    /// <summary>Makes everything due if the settings that results depend on differ from the stored ones.</summary>
    internal Task AdoptSettingsAsync(CancellationToken cancellation) =>
        store.WriteAsync(db => AdoptSettingsAsync(db, cancellation), cancellation);

    private async Task AdoptSettingsAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        if (!options.HasRole("refit"))
        {
            return;
        }

        await db.LockLedgerAsync(cancellation);
        if (await new PartitionCleaner(store, options.History).LacksHistoriesAsync(db, cancellation))
        {
            await db.RequestAsync(Stages.Clean, Stages.Everything, store.Now, cancellation, isUrgent: false);
        }

        var stored = await db.SettingAsync(SettingsKey, cancellation);
        var current = Fingerprint.Of(options.ResultSettings());
        if (stored != current)
        {
            var isFirstToNotice = await db.TryChangeSettingAsync(SettingsKey, stored, current, cancellation);
            if (isFirstToNotice)
            {
                // The first release had stages for wear and drift, which would otherwise stay due for ever.
                await db.Work.Where(item => !Stages.All.Contains(item.Stage)).ExecuteDeleteAsync(cancellation);

                // The survey finds every declared component's inputs changed. Those whose refit was due stay so.
                if (stored is not null)
                {
                    await db.RequestAsync(Stages.Survey, Stages.Everything, store.Now, cancellation, isUrgent: false);
                }
            }
        }

        // The limit on silence may have changed too.
        await db.RequestAllAsync([Stages.Monitor], store.Now, cancellation);
    }

    private async Task<bool> RequestAsync(
        string stage,
        string? component,
        string reason,
        CancellationToken cancellation
    )
    {
        // The time makes each trigger distinct, so a run cannot clear one that came after it started.
        var trigger = $"{reason} {store.Now:O}";
        var isKnown = await store.WriteAsync(
            db => MarkDueAsync(db, stage, component, trigger, cancellation),
            cancellation
        );

        wakeUps.Send(stage);
        return isKnown;
    }

    /// <summary>False if the component is unknown.</summary>
    private async Task<bool> MarkDueAsync(
        PipelineDbContext db,
        string stage,
        string? component,
        string trigger,
        CancellationToken cancellation
    )
    {
        await db.LockLedgerAsync(cancellation);
        if (component is null)
        {
            await db.RequestAllAsync([stage], store.Now, cancellation, trigger);
            return true;
        }

        var isKnown = await db.Work.AnyAsync(item => item.Stage == stage && item.Key == component, cancellation);
        if (isKnown)
        {
            await db.RequestAsync(stage, component, store.Now, cancellation, trigger: trigger);
        }

        return isKnown;
    }
}
