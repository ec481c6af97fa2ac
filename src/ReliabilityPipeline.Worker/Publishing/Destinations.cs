using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Outbox;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>The broker or a webhook, and how its events stand.</summary>
/// <param name="Name"><c>bus</c>, or <c>webhook:</c> and the webhook's name.</param>
/// <param name="State"><c>ok</c>, <c>failing</c>, or <c>unserved</c> if no running worker can send to it.</param>
/// <param name="Queued">Events that will go out in order, as soon as they can.</param>
/// <param name="Refused">Events that it would not take, which wait for a retry.</param>
/// <param name="Problem">Why it is failing or unserved, or else why it last refused an event.</param>
public sealed record DestinationView(string Name, string State, int Queued, int Refused, string? Problem);

/// <summary>What an operator can see of the destinations, and do about them. An unknown name gives null.</summary>
public sealed class Destinations(Store store, WakeUps wakeUps)
{
    private const string Unserved = "no running worker has it in its settings";

    public Task<List<DestinationView>> ListAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                var views = new List<DestinationView>();
                foreach (var destination in await db.Destinations.AsNoTracking().ToListAsync(cancellation))
                {
                    views.Add(await ViewOfAsync(db, destination, cancellation));
                }

                return views.OrderBy(view => view.Name, StringComparer.Ordinal).ToList();
            },
            cancellation
        );

    /// <summary>Queues the refused events again, and returns their number.</summary>
    public async Task<int?> RetryAsync(string name, CancellationToken cancellation)
    {
        var retried = await ChangeAsync(name, RequeueAsync, cancellation);
        wakeUps.Send(Stages.Publish);
        return retried;

        async Task<int> RequeueAsync(PipelineDbContext db, StoredDestination destination)
        {
            await db.RequestAsync(Stages.Publish, name, store.Now, cancellation);
            return await db.Refused(name)
                .ExecuteUpdateAsync(set => set.SetProperty(message => message.Refusal, (string?)null), cancellation);
        }
    }

    /// <summary>Deletes the refused events, and returns their number.</summary>
    public Task<int?> DiscardRefusedAsync(string name, CancellationToken cancellation) =>
        ChangeAsync(name, (db, _) => db.Refused(name).ExecuteDeleteAsync(cancellation), cancellation);

    /// <summary>Forgets a destination with its unsent events, and returns their number.</summary>
    /// <exception cref="InvalidInputException">A running worker still sends to it.</exception>
    public Task<int?> RemoveAsync(string name, CancellationToken cancellation)
    {
        return ChangeAsync(name, ForgetAsync, cancellation);

        async Task<int> ForgetAsync(PipelineDbContext db, StoredDestination destination)
        {
            InvalidInputException.ThrowUnless(
                !IsServed(destination),
                $"a running worker sends to {name}; take it out of every worker's settings first"
            );

            db.Destinations.Remove(destination);
            await DeliveryTo(db, name).ExecuteDeleteAsync(cancellation);
            return await db.Unsent(name).ExecuteDeleteAsync(cancellation);
        }
    }

    private static IQueryable<WorkItem> DeliveryTo(PipelineDbContext db, string name) =>
        db.Work.Where(item => item.Stage == Stages.Publish && item.Key == name);

    private bool IsServed(StoredDestination destination) =>
        destination.ServedUntil > store.Now || store.OwnDestinations.Contains(destination.Name);

    /// <summary>Under the ledger's lock, which whoever adds events holds too.</summary>
    private Task<int?> ChangeAsync(
        string name,
        Func<PipelineDbContext, StoredDestination, Task<int>> change,
        CancellationToken cancellation
    ) =>
        store.WriteAsync(
            async db =>
            {
                await db.LockLedgerAsync(cancellation);

                // Compared here, since PostgreSQL refuses some text that a caller may give, such as a NUL.
                var all = await db.Destinations.ToListAsync(cancellation);
                var destination = all.Find(known => known.Name == name);
                return destination is null ? (int?)null : await change(db, destination);
            },
            cancellation
        );

    private async Task<DestinationView> ViewOfAsync(
        PipelineDbContext db,
        StoredDestination destination,
        CancellationToken cancellation
    )
    {
        var name = destination.Name;
        var queued = await db.Queued(name).CountAsync(cancellation);
        var refused = await db.Refused(name).CountAsync(cancellation);
        if (!IsServed(destination))
        {
            return new DestinationView(name, "unserved", queued, refused, Unserved);
        }

        var error = await DeliveryTo(db, name).Select(item => item.LastError).FirstOrDefaultAsync(cancellation);
        var refusal = await db.Refused(name).Select(message => message.Refusal).LastOrDefaultAsync(cancellation);
        return new DestinationView(name, error is null ? "ok" : "failing", queued, refused, error ?? refusal);
    }
}
