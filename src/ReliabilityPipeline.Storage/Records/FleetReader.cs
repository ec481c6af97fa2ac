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
    private const int VehiclesPerQuery = 200;
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<string, VehicleHistory> _vehicles = [];
    private List<FieldRecord> _others = [];
    private FleetAt? _latest;

    /// <summary>The records read from the store so far.</summary>
    public long RecordsRead { get; private set; }

    /// <summary>Reflects at least every record that was committed before the call.</summary>
    public async Task<FleetAt> LatestAsync(CancellationToken cancellation)
    {
        var needed = await NewestBatchAsync(cancellation);
        await _turn.WaitAsync(cancellation);
        try
        {
            var batch = await NewestBatchAsync(cancellation);
            return _latest is { } latest && latest.Batch >= needed && latest.Batch <= batch && !(latest.Fleet.ValidUntil <= store.Now) ? latest : await AdvanceAsync(batch, store.Now, cancellation);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>The fleet behind an earlier result, read afresh.</summary>
    public async Task<FleetAt> AtAsync(long batch, DateTime readAt, CancellationToken cancellation)
    {
        if (_latest is { } latest && latest.Batch == batch && latest.ReadAt <= readAt && !(latest.Fleet.ValidUntil <= readAt)) return latest;
        using var reader = new FleetReader(store, options);
        return await reader.AdvanceAsync(batch, readAt, cancellation);
    }

    public void Dispose() => _turn.Dispose();

    private Task<long> NewestBatchAsync(CancellationToken cancellation) => store.ReadAsync(db => db.Ledger.Select(ledger => ledger.Batch).SingleAsync(cancellation), cancellation);

    private async Task<FleetAt> AdvanceAsync(long batch, DateTime now, CancellationToken cancellation)
    {
        // A lower batch than before means that the store was restored from a backup.
        var since = _latest?.Batch <= batch ? _latest.Batch : 0;
        if (since == 0) (_latest, _others) = (null, []);
        if (since == 0) _vehicles.Clear();
        var touched = await store.ReadAsync(
            db => db.Records.Where(record => record.Batch > since).Select(record => record.Vehicle).Distinct()
                .Union(db.Records.Where(record => record.SupersededIn > since).Select(record => record.Vehicle)).ToListAsync(cancellation),
            cancellation);
        if (touched.Contains(null))
        {
            var bodies = await store.ReadAsync(db => db.Records.InForceAt(batch).Where(record => record.Vehicle == null).Select(record => record.Body).ToListAsync(cancellation), cancellation);
            (_others, RecordsRead) = ([.. bodies.Select(RecordQueries.Parse)], RecordsRead + bodies.Count);
        }

        var stale = touched.OfType<string>().Union(_vehicles.Values.Where(history => history.ValidUntil <= now).Select(history => history.Id)).Order(StringComparer.Ordinal).ToList();
        foreach (var ids in stale.Chunk(VehiclesPerQuery))
        {
            var rows = await store.ReadAsync(
                db => db.Records.InForceAt(batch).Where(record => EF.Parameter(ids).Contains(record.Vehicle!)).Select(record => new { record.Vehicle, record.Body }).ToListAsync(cancellation), cancellation);
            RecordsRead += rows.Count;
            var bodies = rows.ToLookup(row => row.Vehicle, row => row.Body);
            foreach (var history in Workers.Map(ids.Length, i => new VehicleHistory(ids[i], bodies[ids[i]].Select(RecordQueries.Parse).Cast<VehicleBoundRecord>(), now, options), cancellation))
                _vehicles[history.Id] = history;
        }

        return _latest = new FleetAt(new FleetSnapshot(_vehicles.Values, _others, now, options), batch, now);
    }
}
