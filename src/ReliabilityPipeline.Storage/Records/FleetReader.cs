using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>The fleet as the records up to <paramref name="Batch"/> described it at the time <paramref name="ReadAt"/>.</summary>
public sealed record FleetAt(FleetSnapshot Fleet, long Batch, DateTime ReadAt);

/// <summary>Keeps every vehicle's cleaned history in memory, and rereads only the vehicles whose records have changed.</summary>
public sealed class FleetReader(Store store, HistoryOptions options) : IDisposable
{
    private const int VehiclesPerQuery = 100;
    private readonly SemaphoreSlim _turn = new(1);
    private Known _known = new();
    private FleetAt? _latest;

    /// <summary>The records read from the store so far.</summary>
    public long RecordsRead { get; private set; }

    /// <summary>Reflects at least every record that was committed before the call.</summary>
    public async Task<FleetAt> LatestAsync(CancellationToken cancellation)
    {
        var needed = await NewestBatchAsync(cancellation);
        return await InTurnAsync(
            async () =>
            {
                var (batch, now) = (await NewestBatchAsync(cancellation), store.Now);
                if (
                    _latest is { } latest
                    && latest.Batch >= needed
                    && latest.Batch <= batch
                    && !(latest.Fleet.ValidUntil <= now)
                )
                {
                    return latest;
                }

                // A lower batch than before means that the store was restored from a backup.
                if (batch < _known.Batch)
                {
                    _known = new Known();
                }

                // Letting go of the old snapshot frees each vehicle's history as its successor is built.
                _latest = null;
                return _latest = await MoveAsync(_known, batch, now, cancellation);
            },
            cancellation
        );
    }

    /// <summary>The fleet behind an earlier result. It shares the histories that have not changed since.</summary>
    public Task<FleetAt> AtAsync(long batch, DateTime readAt, CancellationToken cancellation) =>
        _latest is { } latest
        && latest.Batch == batch
        && latest.ReadAt <= readAt
        && !(latest.Fleet.ValidUntil <= readAt)
            ? Task.FromResult(latest)
            : InTurnAsync(
                () =>
                    MoveAsync(
                        new Known
                        {
                            Batch = _known.Batch,
                            Others = _known.Others,
                            Vehicles = new(_known.Vehicles),
                            Unsettled = [.. _known.Unsettled],
                        },
                        batch,
                        readAt,
                        cancellation
                    ),
                cancellation
            );

    public void Dispose() => _turn.Dispose();

    private async Task<FleetAt> InTurnAsync(Func<Task<FleetAt>> read, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return await read();
        }
        finally
        {
            _turn.Release();
        }
    }

    private Task<long> NewestBatchAsync(CancellationToken cancellation) =>
        store.ReadAsync(db => db.Ledger.Select(ledger => ledger.Batch).SingleAsync(cancellation), cancellation);

    /// <summary>Brings what is known to another batch, later or earlier. If it is cancelled, the next call carries on from where it stopped.</summary>
    private async Task<FleetAt> MoveAsync(Known known, long batch, DateTime now, CancellationToken cancellation)
    {
        var (after, upTo) = (Math.Min(known.Batch, batch), Math.Max(known.Batch, batch));
        var touched = await store.ReadAsync(
            db =>
                db.Records.Where(record => record.Batch > after && record.Batch <= upTo)
                    .Select(record => record.Vehicle)
                    .Distinct()
                    .Union(
                        db.Records.Where(record => record.SupersededIn > after && record.SupersededIn <= upTo)
                            .Select(record => record.Vehicle)
                    )
                    .ToListAsync(cancellation),
            cancellation
        );
        if (touched.Contains(null))
        {
            var bodies = await store.ReadAsync(
                db =>
                    db.Records.InForceAt(batch)
                        .Where(record => record.Vehicle == null)
                        .Select(record => record.Body)
                        .ToListAsync(cancellation),
                cancellation
            );
            (known.Others, RecordsRead) = ([.. bodies.Select(RecordQueries.Parse)], RecordsRead + bodies.Count);
        }

        known.Batch = batch;
        known.Unsettled.UnionWith(
            touched
                .OfType<string>()
                .Concat(known.Vehicles.Values.Where(history => !history.HoldsAt(now)).Select(history => history.Id))
        );

        // The database fetches the next vehicles while these are cleaned.
        string[][] chunks = [.. known.Unsettled.Order(StringComparer.Ordinal).Chunk(VehiclesPerQuery)];
        var fetching = chunks.Length > 0 ? BodiesAsync(chunks[0], batch, cancellation) : null;
        foreach (var (next, ids) in chunks.Select((ids, i) => (i + 1, ids)))
        {
            var bodies = await fetching!;
            if (next < chunks.Length)
            {
                fetching = BodiesAsync(chunks[next], batch, cancellation);
            }

            RecordsRead += bodies.Sum(vehicle => vehicle.Count());
            foreach (
                var history in Workers.Map(
                    ids.Length,
                    i => new VehicleHistory(
                        ids[i],
                        bodies[ids[i]].Select(RecordQueries.Parse).Cast<VehicleBoundRecord>(),
                        now,
                        options
                    ),
                    cancellation
                )
            )
            {
                known.Vehicles[history.Id] = history;
            }

            known.Unsettled.ExceptWith(ids);
        }

        return new FleetAt(new FleetSnapshot(known.Vehicles.Values, known.Others, now, options), batch, now);
    }

    private Task<ILookup<string, byte[]>> BodiesAsync(string[] vehicles, long batch, CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
                (
                    await db
                        .Records.InForceAt(batch)
                        .Where(record => EF.Parameter(vehicles).Contains(record.Vehicle!))
                        .Select(record => new { record.Vehicle, record.Body })
                        .ToListAsync(cancellation)
                ).ToLookup(row => row.Vehicle!, row => row.Body),
            cancellation
        );

    /// <summary>The records up to <see cref="Batch"/>, cleaned.</summary>
    private sealed class Known
    {
        public long Batch { get; set; }

        public List<FieldRecord> Others { get; set; } = [];

        public Dictionary<string, VehicleHistory> Vehicles { get; init; } = [];

        /// <summary>Vehicles whose histories are still to be read.</summary>
        public HashSet<string> Unsettled { get; init; } = [];
    }
}
