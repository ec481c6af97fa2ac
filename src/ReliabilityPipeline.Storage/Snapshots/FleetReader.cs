using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Histories;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Snapshots;

/// <summary>
/// The fleet as the records up to <paramref name="Batch"/> described it at the time <paramref name="ReadAt"/>.
/// </summary>
public sealed record FleetAt(FleetSnapshot Fleet, long Batch, DateTime ReadAt);

/// <summary>
/// Reads the fleet from the stored histories, and rereads only the vehicles whose records have changed since.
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
    private static readonly FrequentQuery<Func<PipelineDbContext, CancellationToken, Task<long>>> NewestBatch = new(
        () =>
            EF.CompileAsyncQuery(
                (PipelineDbContext db, CancellationToken _) => db.Ledger.Select(ledger => ledger.Batch).Single()
            )
    );

    private readonly SemaphoreSlim _gate = new(1);

    private ReadRecords _read = new(store, new VehicleCleaner(store, options));
    private FleetAt? _latest;
    private long _othersRead;

    /// <summary>The records read from the store under the present settings.</summary>
    public long RecordsRead => _read.Cleaner.RecordsRead + _othersRead;

    /// <summary>Reflects at least every record that was committed before the call.</summary>
    public async Task<FleetAt> LatestAsync(CancellationToken cancellation)
    {
        var asked = store.Now;
        var latest = await WithLatestAsync(fleet => fleet, cancellation);

        // Results are stamped with this time, and a fleet that was read days ago still holds now.
        return latest.ReadAt < asked ? latest with { ReadAt = asked } : latest;
    }

    /// <summary>The fleet behind an earlier result. It shares the histories that have not changed since.</summary>
    public async Task<FleetAt> AtAsync(long batch, DateTime readAt, CancellationToken cancellation)
    {
        if (_latest is { } latest && latest.Batch == batch && latest.ReadAt <= readAt && !HasExpired(latest, readAt))
        {
            return latest;
        }

        // Going far back cleans many vehicles, and the stages must not wait for that.
        var copy = await OneAtATimeAsync(() => Task.FromResult(_read.Copy()), cancellation);
        return await MoveAsync(copy, batch, readAt, cancellation);
    }

    /// <summary>The newest fleet, with the names of the vehicles whose stored rows may be behind it.</summary>
    internal Task<(FleetAt Source, string[] Unstored)> WithUnstoredAsync(CancellationToken cancellation) =>
        WithLatestAsync(fleet => (fleet, _read.Vehicles.Unstored.ToArray()), cancellation);

    /// <summary>Forgets every history, since other settings give other histories.</summary>
    public async Task StartOverAsync(HistoryOptions newOptions, CancellationToken cancellation)
    {
        await _gate.WaitAsync(cancellation);
        _read = new ReadRecords(store, new VehicleCleaner(store, newOptions));
        _latest = null;
        _gate.Release();
    }

    public void Dispose() => _gate.Dispose();

    /// <summary>Whether a record that was dated in the future has started to count by this time.</summary>
    private static bool HasExpired(FleetAt snapshot, DateTime time) => snapshot.Fleet.ValidUntil <= time;

    /// <param name="take">Runs before any other caller can move the reader on.</param>
    private async Task<T> WithLatestAsync<T>(Func<FleetAt, T> take, CancellationToken cancellation)
    {
        var needed = await NewestBatchAsync(cancellation);
        return await OneAtATimeAsync(async () => take(await CatchUpAsync(needed, cancellation)), cancellation);
    }

    private async Task<FleetAt> CatchUpAsync(long needed, CancellationToken cancellation)
    {
        if (_latest?.Batch == needed && !HasExpired(_latest, store.Now))
        {
            return _latest;
        }

        // More may have come during the wait for this turn.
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
        if (newest < _read.Batch)
        {
            _read = new ReadRecords(store, _read.Cleaner);
        }

        // Letting go of the old snapshot frees each vehicle's history as its successor is built. After a few records
        // it is still there, and its work may hold.
        var before = new WeakReference<FleetSnapshot?>(_latest?.Fleet);
        _latest = null;
        var moved = await MoveAsync(_read, newest, now, cancellation);
        if (before.TryGetTarget(out var earlier))
        {
            moved.Fleet.CarryOnFrom(earlier);
        }

        _latest = moved;
        return moved;
    }

    private async Task<T> OneAtATimeAsync<T>(Func<Task<T>> read, CancellationToken cancellation)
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
        store.ReadAsync(db => NewestBatch.For(db)(db, cancellation), cancellation);

    /// <summary>To another batch, later or earlier. If cancelled, the next call carries on from where it stopped.</summary>
    private async Task<FleetAt> MoveAsync(ReadRecords read, long batch, DateTime now, CancellationToken cancellation)
    {
        var wasCutShort = read.IsMoving;
        read.IsMoving = true;
        var (histories, hasOthers) = await read.Vehicles.MoveAsync(batch, now, cancellation);
        if (hasOthers || wasCutShort)
        {
            await MoveOthersAsync(read, batch, cancellation);
        }

        (read.Batch, read.IsMoving) = (batch, false);
        var fleet = FleetSnapshot.Of(histories.Census, histories.Load, read.Others.Values, now, read.Cleaner.Options);
        return new FleetAt(fleet, batch, now);
    }

    /// <summary>Reads only the differences, as a stores ledger can be as large as the fleet's own records.</summary>
    private async Task MoveOthersAsync(ReadRecords read, long batch, CancellationToken cancellation)
    {
        var after = Math.Min(read.Batch, batch);
        var upTo = Math.Max(read.Batch, batch);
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
                    .InForceAt(read.Batch)
                    .Select(record => new { record.Type, record.Id })
                    .ToListAsync(cancellation),
            cancellation
        );
        var come = await store.ReadAsync(
            db => Changed(db).InForceAt(batch).Select(record => record.Body).ToListAsync(cancellation),
            cancellation
        );
        var records = Workers.Map(come.Count, index => ComposedNames.Parse(come[index]), cancellation);
        Interlocked.Add(ref _othersRead, records.Length);

        foreach (var key in gone)
        {
            read.Others.Remove((key.Type, key.Id));
        }

        foreach (var record in records)
        {
            read.Others[(record.Type, record.Id)] = record;
        }
    }

    /// <summary>What has been read of the records up to <see cref="Batch"/>.</summary>
    private sealed class ReadRecords(Store store, VehicleCleaner cleaner)
    {
        public VehicleCleaner Cleaner => cleaner;

        public long Batch { get; set; }

        /// <summary>The vehicles may have left <see cref="Batch"/>, while the other records are still at it.</summary>
        public bool IsMoving { get; set; }

        /// <summary>The records that belong to no vehicle, such as components and issues.</summary>
        public Dictionary<(string Type, string Id), FieldRecord> Others { get; init; } = [];

        public KnownVehicles Vehicles { get; init; } = new(store, cleaner);

        /// <summary>A copy that can be moved to another batch without disturbing this one.</summary>
        public ReadRecords Copy() =>
            new(store, cleaner)
            {
                Batch = Batch,
                IsMoving = IsMoving,
                Others = new(Others),
                Vehicles = Vehicles.Copy(),
            };
    }
}
