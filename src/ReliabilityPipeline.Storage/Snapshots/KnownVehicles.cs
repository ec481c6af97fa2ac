using System.Collections.Concurrent;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Histories;

namespace ReliabilityPipeline.Storage.Snapshots;

/// <summary>A reader's rosters, and the histories that it holds. One caller at a time may move it.</summary>
/// <remarks>
/// It starts from the stored partitions and cleans the vehicles that have had records since, so it gives the same
/// whether the partitions are up to date, behind or missing.
/// </remarks>
internal sealed class KnownVehicles(Store store, VehicleCleaner cleaner)
{
    /// <summary>Before it cleans more of one partition, it looks whether another worker has done so meanwhile.</summary>
    private const int WorthAskingAgain = 500;

    private RosterAt[] _partitions = [.. Enumerable.Repeat(RosterAt.Empty, VehicleKey.Partitions)];
    private Dictionary<long, HeldHistory> _held = [];
    private ConcurrentDictionary<long, UnstoredVehicle> _unstored = [];

    /// <summary>The vehicles whose rows may be behind.</summary>
    public IEnumerable<string> Unstored => _unstored.Values.Select(vehicle => vehicle.Name);

    /// <summary>A copy that can be moved without disturbing this one.</summary>
    public KnownVehicles Copy() =>
        new(store, cleaner)
        {
            _partitions = [.. _partitions],
            _held = new(_held),
            _unstored = new(_unstored),
        };

    /// <summary>To another batch, later or earlier. If cancelled, the next call carries on from where it stopped.</summary>
    /// <returns>Also whether records of no vehicle may differ from those at the batch that it came from.</returns>
    public async Task<(HistoryLoader Histories, bool HasOthers)> MoveAsync(
        long batch,
        DateTime now,
        CancellationToken cancellation
    )
    {
        var hasOthers = false;
        do
        {
            hasOthers |= await AdoptStoredAsync(batch, cancellation);
            long[] from = [.. _partitions.Select(partition => partition.Batch)];
            var touched = await store.ReadAsync(db => db.TouchedAsync(from, batch, cancellation), cancellation);
            hasOthers |= touched.HasOthers;

            // The clean stage starts at the other end.
            for (var partition = _partitions.Length - 1; partition >= 0; partition--)
            {
                string[] names = [.. touched.ByPartition[partition]];
                if (
                    names.Length < WorthAskingAgain
                    || !IsNearer(partition, await StoredBatchesAsync(cancellation), batch)
                )
                {
                    await CleanAsync(partition, names, batch, now, cancellation);
                }
            }
        } while (Array.Exists(_partitions, partition => partition.Batch != batch));

        var histories = new HistoryLoader(
            store,
            cleaner,
            Array.ConvertAll(_partitions, partition => partition.Roster),
            _unstored,
            batch,
            now
        );
        await histories.HoldAsync(_held, cancellation);

        // A sampled snapshot goes on loading from its own, which the next move must not change.
        _held = histories.Census.IsSampled ? new(histories.Held) : histories.Held;
        return (histories, hasOthers);
    }

    private Task<long[]> StoredBatchesAsync(CancellationToken cancellation) =>
        store.ReadAsync(db => db.StoredBatchesAsync(cleaner.Recipe, cancellation), cancellation);

    private bool IsNearer(int partition, long[] stored, long batch) =>
        _partitions[partition].Batch < Math.Min(stored[partition], batch);

    /// <summary>True if it has taken any stored roster.</summary>
    private async Task<bool> AdoptStoredAsync(long batch, CancellationToken cancellation)
    {
        var stored = await StoredBatchesAsync(cancellation);
        var nearer = Enumerable
            .Range(0, _partitions.Length)
            .Where(partition => IsNearer(partition, stored, batch))
            .ToList();
        foreach (var partition in nearer)
        {
            _partitions[partition] = await store.ReadAsync(
                db => db.RosterAsync(partition, cleaner.Recipe, cancellation),
                cancellation
            );
        }

        foreach (
            var (key, _) in _unstored.Where(vehicle =>
                vehicle.Value.Batch <= stored[VehicleKey.PartitionOf(vehicle.Key)]
            )
        )
        {
            _unstored.TryRemove(key, out _);
        }

        return nearer.Count > 0;
    }

    private async Task CleanAsync(
        int partition,
        string[] touched,
        long batch,
        DateTime now,
        CancellationToken cancellation
    )
    {
        var roster = _partitions[partition].Roster;
        var names = touched.Select(Letters.Composed).Union(await NamesAsync([.. roster.OutdatedAt(now)], cancellation));
        var spellings = roster.SpellingsWith(touched);

        var lines = new List<RosterLine>();
        await foreach (var cleaned in cleaner.CleanAsync(names, spellings, batch, now, cancellation))
        {
            foreach (var (history, _, line, _) in cleaned)
            {
                lines.Add(line);
                _unstored[line.Key] = new UnstoredVehicle(history.Id, batch);

                // Beyond twice what is held, the few that turn out to be in the sample are cleaned again.
                if (_held.Count < 2 * cleaner.Options.VehiclesHeld || _held.ContainsKey(line.Key))
                {
                    _held[line.Key] = new HeldHistory(history, line.Version);
                }
            }
        }

        _partitions[partition] = new RosterAt(lines.Count == 0 ? roster : roster.With(lines, spellings), batch);
    }

    private async Task<IEnumerable<string>> NamesAsync(long[] keys, CancellationToken cancellation)
    {
        var stored =
            keys.Length == 0 ? [] : await store.ReadAsync(db => db.NamesAsync(keys, cancellation), cancellation);
        return keys.Select(key => _unstored.GetValueOrDefault(key)?.Name ?? stored[key]);
    }
}
