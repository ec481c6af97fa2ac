using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Snapshots;

/// <summary>
/// The fleet as the records up to <paramref name="Batch"/> described it at the time <paramref name="ReadAt"/>.
/// </summary>
public sealed record FleetAt(FleetSnapshot Fleet, long Batch, DateTime ReadAt);

/// <summary>
/// Keeps every vehicle's cleaned history in memory, and rereads only the vehicles whose records have changed.
/// </summary>
/// <remarks>
/// <para>
/// The stored records enter, and a <see cref="FleetAt"/> leaves. Its snapshot is a function of the records in force at
/// its batch, its time and the history settings: a reader that caught up in steps gives what a new one would.
/// </para>
/// <para>
/// Any number of callers may read at once. They share the snapshot, and later snapshots share its unchanged histories,
/// so nobody may change one. The time matters only to records that are dated in the future.
/// </para>
/// </remarks>
public sealed class FleetReader(Store store, HistoryOptions options) : IDisposable
{
    /// <summary>Bounds the raw records that are in memory at one time.</summary>
    private const int VehiclesPerQuery = 100;

    private readonly SemaphoreSlim _gate = new(1);

    /// <summary>The stored names of vehicles that are not in the composed form, by which the fleet knows them.</summary>
    private readonly HashSet<string> _otherSpellings = [];

    private HistoryOptions _options = options;
    private CleanedRecords _cleaned = new();
    private FleetAt? _latest;

    /// <summary>The records read from the store so far.</summary>
    public long RecordsRead { get; private set; }

    /// <summary>Reflects at least every record that was committed before the call.</summary>
    public async Task<FleetAt> LatestAsync(CancellationToken cancellation)
    {
        var needed = await NewestBatchAsync(cancellation);
        var asked = store.Now;
        var latest = await OneAtATimeAsync(() => CatchUpAsync(needed, cancellation), cancellation);

        // Results are stamped with this time, and a fleet that was read days ago still holds now.
        return latest.ReadAt < asked ? latest with { ReadAt = asked } : latest;
    }

    /// <summary>The fleet behind an earlier result. It shares the histories that have not changed since.</summary>
    public Task<FleetAt> AtAsync(long batch, DateTime readAt, CancellationToken cancellation)
    {
        var latest = _latest;
        if (latest is not null)
        {
            var heldThen = latest.ReadAt <= readAt && !HasExpired(latest, readAt);
            if (latest.Batch == batch && heldThen)
            {
                return Task.FromResult(latest);
            }
        }

        return OneAtATimeAsync(() => MoveAsync(_cleaned.Copy(), batch, readAt, cancellation), cancellation);
    }

    /// <summary>Forgets every history, since other settings give other histories.</summary>
    public async Task StartOverAsync(HistoryOptions newOptions, CancellationToken cancellation)
    {
        await _gate.WaitAsync(cancellation);
        _options = newOptions;
        _cleaned = new CleanedRecords();
        _latest = null;
        _gate.Release();
    }

    public void Dispose() => _gate.Dispose();

    /// <summary>Whether a record that was dated in the future has started to count by this time.</summary>
    private static bool HasExpired(FleetAt snapshot, DateTime time) => snapshot.Fleet.ValidUntil <= time;

    private async Task<FleetAt> CatchUpAsync(long needed, CancellationToken cancellation)
    {
        var newest = await NewestBatchAsync(cancellation);
        var now = store.Now;
        if (_latest is not null)
        {
            var hasNeededRecords = needed <= _latest.Batch && _latest.Batch <= newest;
            if (hasNeededRecords && !HasExpired(_latest, now))
            {
                return _latest;
            }
        }

        // A lower batch than before means that the store was restored from a backup.
        if (newest < _cleaned.Batch)
        {
            _cleaned = new CleanedRecords();
        }

        // Letting go of the old snapshot frees each vehicle's history as its successor is built. After a few records
        // it is still there, and its work may hold.
        var before = new WeakReference<FleetSnapshot?>(_latest?.Fleet);
        _latest = null;
        var moved = await MoveAsync(_cleaned, newest, now, cancellation);
        if (before.TryGetTarget(out var earlier))
        {
            moved.Fleet.CarryOnFrom(earlier);
        }

        _latest = moved;
        return moved;
    }

    private async Task<FleetAt> OneAtATimeAsync(Func<Task<FleetAt>> read, CancellationToken cancellation)
    {
        await _gate.WaitAsync(cancellation);
        try
        {
            return await read();
        }
        finally
        {
            _gate.Release();
        }
    }

    private Task<long> NewestBatchAsync(CancellationToken cancellation) =>
        store.ReadAsync(db => db.Ledger.Select(ledger => ledger.Batch).SingleAsync(cancellation), cancellation);

    /// <summary>
    /// Brings the cleaned records to another batch, later or earlier. If cancelled, the next call carries on from where
    /// it stopped.
    /// </summary>
    private async Task<FleetAt> MoveAsync(
        CleanedRecords cleaned,
        long batch,
        DateTime now,
        CancellationToken cancellation
    )
    {
        var touched = await TouchedVehiclesAsync(cleaned.Batch, batch, cancellation);
        if (touched.Contains(null))
        {
            await MoveOthersAsync(cleaned, batch, cancellation);
        }

        var outdated = cleaned.Vehicles.Values.Where(history => !history.HoldsAt(now));
        cleaned.Batch = batch;
        cleaned.Unsettled.UnionWith(touched.OfType<string>().Select(Letters.Composed));
        _otherSpellings.UnionWith(touched.OfType<string>().Where(vehicle => vehicle != Letters.Composed(vehicle)));
        cleaned.Unsettled.UnionWith(outdated.Select(history => history.Id));
        await RereadUnsettledAsync(cleaned, now, cancellation);

        var fleet = new FleetSnapshot(cleaned.Vehicles.Values, cleaned.Others.Values, now, _options);
        return new FleetAt(fleet, batch, now);
    }

    /// <summary>
    /// The vehicles whose records differ between two batches. Null stands for the records of no vehicle.
    /// </summary>
    private Task<List<string?>> TouchedVehiclesAsync(long oneBatch, long otherBatch, CancellationToken cancellation)
    {
        var after = Math.Min(oneBatch, otherBatch);
        var upTo = Math.Max(oneBatch, otherBatch);
        return store.ReadAsync(
            db =>
            {
                var added = db.Records.Where(record => record.Batch > after && record.Batch <= upTo);
                var superseded = db.Records.Where(record => record.SupersededIn > after && record.SupersededIn <= upTo);

                var withAdded = added.Select(record => record.Vehicle).Distinct();
                var withSuperseded = superseded.Select(record => record.Vehicle);
                return withAdded.Union(withSuperseded).ToListAsync(cancellation);
            },
            cancellation
        );
    }

    /// <summary>Reads only the differences, as a stores ledger can be as large as the fleet's own records.</summary>
    private async Task MoveOthersAsync(CleanedRecords cleaned, long batch, CancellationToken cancellation)
    {
        var after = Math.Min(cleaned.Batch, batch);
        var upTo = Math.Max(cleaned.Batch, batch);
        IQueryable<StoredRecord> Changed(PipelineDbContext db) =>
            db
                .Records.Where(record => record.Vehicle == null)
                .Where(record =>
                    (record.Batch > after && record.Batch <= upTo)
                    || (record.SupersededIn > after && record.SupersededIn <= upTo)
                );

        var gone = await store.ReadAsync(
            db =>
                Changed(db)
                    .InForceAt(cleaned.Batch)
                    .Select(record => new { record.Type, record.Id })
                    .ToListAsync(cancellation),
            cancellation
        );
        var come = await store.ReadAsync(
            db => Changed(db).InForceAt(batch).Select(record => record.Body).ToListAsync(cancellation),
            cancellation
        );
        var records = Workers.Map(come.Count, index => ComposedNames.Parse(come[index]), cancellation);
        RecordsRead += records.Length;

        foreach (var key in gone)
        {
            cleaned.Others.Remove((key.Type, key.Id));
        }

        foreach (var record in records)
        {
            cleaned.Others[(record.Type, record.Id)] = record;
        }
    }

    private async Task RereadUnsettledAsync(CleanedRecords cleaned, DateTime now, CancellationToken cancellation)
    {
        string[][] chunks = [.. cleaned.Unsettled.Order(StringComparer.Ordinal).Chunk(VehiclesPerQuery)];
        if (chunks.Length == 0)
        {
            return;
        }

        var fetching = BodiesAsync(chunks[0], cleaned.Batch, cancellation);
        for (var i = 0; i < chunks.Length; i++)
        {
            var vehicles = chunks[i];
            var bodies = await fetching;

            // The database fetches the next vehicles while these are cleaned.
            if (i + 1 < chunks.Length)
            {
                fetching = BodiesAsync(chunks[i + 1], cleaned.Batch, cancellation);
            }

            RecordsRead += bodies.Sum(vehicle => vehicle.Count());
            var histories = Workers.Map(vehicles.Length, index => Clean(vehicles[index], bodies, now), cancellation);
            foreach (var history in histories)
            {
                cleaned.Vehicles[history.Id] = history;
            }

            cleaned.Unsettled.ExceptWith(vehicles);
        }
    }

    private VehicleHistory Clean(string vehicle, ILookup<string, byte[]> bodies, DateTime now)
    {
        var records = bodies[vehicle].Select(ComposedNames.Parse).Cast<VehicleBoundRecord>();
        return new VehicleHistory(vehicle, KeptRecords.Of(records, now), now, _options);
    }

    /// <summary>The records of these vehicles, as they were sent, by vehicle.</summary>
    private Task<ILookup<string, byte[]>> BodiesAsync(string[] vehicles, long batch, CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                string[] spellings =
                [
                    .. vehicles,
                    .. _otherSpellings.Where(name => vehicles.Contains(Letters.Composed(name))),
                ];
                var rows = await db
                    .Records.InForceAt(batch)
                    .Where(record => EF.Parameter(spellings).Contains(record.Vehicle!))
                    .Select(record => new { record.Vehicle, record.Body })
                    .ToListAsync(cancellation);
                return rows.ToLookup(row => Letters.Composed(row.Vehicle!), row => row.Body);
            },
            cancellation
        );

    /// <summary>The records up to <see cref="Batch"/>, cleaned.</summary>
    private sealed class CleanedRecords
    {
        public long Batch { get; set; }

        /// <summary>The records that belong to no vehicle, such as components and systems.</summary>
        public Dictionary<(string Type, string Id), FieldRecord> Others { get; init; } = [];

        public Dictionary<string, VehicleHistory> Vehicles { get; init; } = [];

        /// <summary>Vehicles whose histories are still to be read.</summary>
        public HashSet<string> Unsettled { get; init; } = [];

        /// <summary>A copy that can be moved to another batch without disturbing this one.</summary>
        public CleanedRecords Copy() =>
            new()
            {
                Batch = Batch,
                Others = new Dictionary<(string Type, string Id), FieldRecord>(Others),
                Vehicles = new Dictionary<string, VehicleHistory>(Vehicles),
                Unsettled = [.. Unsettled],
            };
    }
}
