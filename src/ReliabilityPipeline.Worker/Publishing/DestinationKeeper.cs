using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>
/// Tells the store which destinations this process can send to, and keeps saying so while it runs. Every process then
/// writes events for them, and can see when nobody is left to send those.
/// </summary>
internal sealed class DestinationKeeper(
    bool hasBroker,
    Store store,
    PipelineOptions options,
    ILogger<DestinationKeeper> logger
) : BackgroundService
{
    /// <summary>Several renewals fit in a lease, so that a late one does not lose it.</summary>
    private const int RenewalsPerLease = 4;

    private TimeSpan Lease => TimeSpan.FromSeconds(options.LeaseSeconds);

    /// <summary>Call it before any event is written.</summary>
    public Task DeclareAsync(CancellationToken cancellation) =>
        store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);
                await ServeAsync(db, isDeclaring: true, cancellation);

                List<string> own = [.. Configured().Select(destination => destination.Name)];
                await WakeAlertmanagersAsync(db, cancellation);
                if (await StandsInForBrokerAsync(db, cancellation))
                {
                    own.Add(Stages.Bus);
                }

                store.OwnDestinations = own;
            },
            cancellation
        );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!Configured().Any())
        {
            return;
        }

        using var timer = new PeriodicTimer(Lease / RenewalsPerLease);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await store.WriteAsync(db => ServeAsync(db, isDeclaring: false, stoppingToken), stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                logger.LoopFailed(fault, "Renewing the destinations");
            }
        }
    }

    /// <summary>In the order of their names, so that two workers lock their rows in the same order.</summary>
    private IEnumerable<StoredDestination> Configured()
    {
        if (hasBroker)
        {
            yield return new StoredDestination { Name = Stages.Bus, Events = "" };
        }

        foreach (var webhook in options.Webhooks.OrderBy(webhook => webhook.Name, StringComparer.Ordinal))
        {
            var events = string.Join(',', webhook.RoutingKeys);
            yield return new StoredDestination { Name = webhook.Destination, Events = events };
        }
    }

    /// <summary>Only a process that is starting sets a webhook's events, so the one started last decides.</summary>
    private async Task ServeAsync(PipelineDbContext db, bool isDeclaring, CancellationToken cancellation)
    {
        var until = store.Now + Lease;
        foreach (var destination in Configured())
        {
            await db.Database.ExecuteSqlAsync(
                $"""
                INSERT INTO destinations (name, events, served_until)
                VALUES ({destination.Name}, {destination.Events}, {until})
                ON CONFLICT (name) DO UPDATE SET
                    served_until = excluded.served_until,
                    events = CASE WHEN {isDeclaring} THEN excluded.events ELSE destinations.events END
                """,
                cancellation
            );
        }
    }

    /// <summary>An Alertmanager that is new must hear of the alerts that are open already.</summary>
    private async Task WakeAlertmanagersAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        foreach (var webhook in options.Webhooks.Where(webhook => webhook.Format == WebhookFormat.Alertmanager))
        {
            await db.RequestAsync(Stages.Publish, webhook.Destination, store.Now, cancellation);
        }
    }

    /// <summary>
    /// In an embedded store that has never had a broker, the bus's events are only a log, and count as sent. A shared
    /// store keeps them, since a worker with a broker may start at any time.
    /// </summary>
    private async Task<bool> StandsInForBrokerAsync(PipelineDbContext db, CancellationToken cancellation) =>
        !store.Dialect.IsShared
        && !await db.Destinations.AnyAsync(destination => destination.Name == Stages.Bus, cancellation);
}
