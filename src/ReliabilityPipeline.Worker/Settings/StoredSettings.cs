using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Settings;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Settings;

/// <summary>Whether a process may change settings that a store already has.</summary>
public sealed record SettingsAuthority(bool MayChange);

/// <summary>
/// The settings that results depend on belong to the store, so that no result depends on which process computed it.
/// A process changes those that it states, takes the rest from the store, and follows any later change.
/// </summary>
public sealed class StoredSettings(
    Store store,
    PipelineOptions options,
    FleetReader fleet,
    SettingsAuthority authority,
    ILogger<StoredSettings> logger
)
{
    private const string Key = "stated-settings";

    private SettingValues _inForce = SettingValues.StatedIn(options);
    private string? _storedJson;

    /// <summary>For a command that stores no result: the store's settings, under any that the command states.</summary>
    public static async Task<PipelineOptions> UnderAsync(
        PipelineOptions stated,
        Store store,
        CancellationToken cancellation
    )
    {
        var stored = SettingValues.FromJson(await ReadAsync(store, cancellation));
        var combined = stated with { };
        stored.Then(SettingValues.StatedIn(stated)).ApplyTo(combined);
        return combined;
    }

    /// <summary>Call it once, before any stage runs.</summary>
    internal async Task AgreeAsync(CancellationToken cancellation)
    {
        var stated = _inForce;
        var agreed = await store.WriteAsync(db => AgreeAsync(db, stated, cancellation), cancellation);

        if (!agreed.Then(stated).Means(agreed))
        {
            logger.SettingsIgnored(stated.Except(agreed).ToString());
        }
        else if (authority.MayChange && !agreed.Means(stated))
        {
            logger.SettingsInherited(agreed.Except(stated).ToString());
        }

        await PutInForceAsync(agreed, cancellation);
    }

    /// <summary>
    /// Call it after leasing work and before running it. A change ends the leases taken before it, so no result
    /// of earlier settings can commit afterwards.
    /// </summary>
    internal async Task FollowAsync(CancellationToken cancellation)
    {
        var json = await ReadAsync(store, cancellation);
        if (json is null || json == _storedJson)
        {
            return;
        }

        var stored = SettingValues.FromJson(json);
        if (!stored.Means(_inForce))
        {
            logger.SettingsFollowed(stored.ToString());
            await PutInForceAsync(stored, cancellation);
        }

        _storedJson = json;
    }

    private static Task<string?> ReadAsync(Store store, CancellationToken cancellation) =>
        store.ReadAsync(db => db.SettingAsync(Key, cancellation), cancellation);

    private async Task<SettingValues> AgreeAsync(
        PipelineDbContext db,
        SettingValues stated,
        CancellationToken cancellation
    )
    {
        await db.LockLedgerAsync(cancellation);
        var json = await db.SettingAsync(Key, cancellation);
        var stored = SettingValues.FromJson(json);
        if (json is not null && !authority.MayChange)
        {
            return stored;
        }

        var agreed = stored.Then(stated);
        await db.TryChangeSettingAsync(Key, json, agreed.ToJson(), cancellation);
        if (json is not null && !agreed.Means(stored))
        {
            await StartOverAsync(db, cancellation);
        }

        return agreed;
    }

    /// <summary>Work that loses its lease stays due, and the survey finds the results that have to change.</summary>
    private async Task StartOverAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var computing = db.Work.Where(item => item.Stage != Stages.Publish);
        await computing.ExecuteUpdateAsync(
            set =>
                set.SetProperty(item => item.Fence, item => item.Fence + 1)
                    .SetProperty(item => item.HeldUntil, (DateTime?)null),
            cancellation
        );
        await db.RequestAsync(Stages.Survey, Stages.Everything, store.Now, cancellation, isUrgent: false);
        await db.RequestAllAsync([Stages.Monitor], store.Now, cancellation);
    }

    private async Task PutInForceAsync(SettingValues settings, CancellationToken cancellation)
    {
        var earlierHistory = PipelineJson.Write(options.History);
        settings.ApplyTo(options);
        if (PipelineJson.Write(options.History) != earlierHistory)
        {
            await fleet.StartOverAsync(options.History, cancellation);
        }

        _inForce = settings;
    }
}
