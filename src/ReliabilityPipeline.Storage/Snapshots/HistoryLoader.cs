using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Histories;

namespace ReliabilityPipeline.Storage.Snapshots;

/// <summary>A history, with the version by which a roster knows it.</summary>
internal sealed record HeldHistory(VehicleHistory History, long Version);

/// <summary>A vehicle that a reader has cleaned for itself, since its row was behind.</summary>
internal sealed record UnstoredVehicle(string Name, long Batch);

/// <summary>Gives the histories of one batch and time: from memory, else from their rows, else from their records.</summary>
/// <param name="unstored">By key. It loses a vehicle only once that has a row.</param>
internal sealed class HistoryLoader(
    Store store,
    VehicleCleaner cleaner,
    IReadOnlyList<Roster> rosters,
    IReadOnlyDictionary<long, UnstoredVehicle> unstored,
    long batch,
    DateTime now
)
{
    private const int RowsPerQuery = 2000;

    /// <summary>A part's own vehicles are read in the midst of computing, which cannot cancel a wait for the database.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public Census Census { get; } = new(rosters, cleaner.Options);

    /// <summary>By key, those of the census that a snapshot is made of.</summary>
    public Dictionary<long, HeldHistory> Held { get; } = [];

    /// <summary>Fills <see cref="Held"/>. Call it before anything is loaded.</summary>
    /// <param name="atHand">Histories that may still be right.</param>
    public async Task HoldAsync(Dictionary<long, HeldHistory> atHand, CancellationToken cancellation)
    {
        var missing = new List<long>();
        Held.EnsureCapacity(Census.Held.Count);
        foreach (var key in Census.Held)
        {
            if (atHand.TryGetValue(key, out var held) && held.Version == Census.VersionOf(key))
            {
                Held[key] = held;
            }
            else
            {
                missing.Add(key);
            }
        }

        foreach (var keys in missing.Chunk(RowsPerQuery))
        {
            foreach (var history in await ReadAsync(keys, cancellation))
            {
                Held[history.Key] = new HeldHistory(history, Census.VersionOf(history.Key)!.Value);
            }
        }
    }

    /// <inheritdoc cref="VehicleLoader"/>
    public IReadOnlyList<VehicleHistory> Load(IReadOnlyList<long> keys)
    {
        var histories = new List<VehicleHistory>(keys.Count);
        var missing = new List<long>();
        foreach (var key in keys)
        {
            if (Held.TryGetValue(key, out var held))
            {
                histories.Add(held.History);
            }
            else
            {
                missing.Add(key);
            }
        }

        foreach (var some in missing.Order().Chunk(RowsPerQuery))
        {
            using var patience = new CancellationTokenSource(Patience);
            histories.AddRange(ReadAsync(some, patience.Token).GetAwaiter().GetResult());
        }

        return histories;
    }

    private async Task<List<VehicleHistory>> ReadAsync(long[] keys, CancellationToken cancellation)
    {
        // Taken first: a vehicle that is missing here by then has a row in what follows.
        var names = keys.ToDictionary(key => key, key => unstored.GetValueOrDefault(key)?.Name);
        var rows = await store.ReadAsync(
            db =>
                db.Vehicles.Where(row => EF.Parameter(keys).Contains(row.Key))
                    .Select(row => new
                    {
                        row.Key,
                        row.Name,
                        row.Recipe,
                        row.Version,
                        row.History,
                    })
                    .ToListAsync(cancellation),
            cancellation
        );

        var histories = new List<VehicleHistory>(keys.Length);
        foreach (var row in rows)
        {
            names[row.Key] = row.Name;
            if (row.Recipe == cleaner.Recipe && row.Version == Census.VersionOf(row.Key))
            {
                histories.Add(VehicleHistory.FromBytes(row.History));
                names.Remove(row.Key);
            }
        }

        var missing = names.Values.Select(name =>
            name
            ?? throw new InvalidDataException("A partition lists a vehicle that has no row; run 'relpipe rebuild'.")
        );
        var spellings = rosters.SelectMany(roster => roster.OtherSpellings);
        await foreach (var cleaned in cleaner.CleanAsync(missing, spellings, batch, now, cancellation))
        {
            histories.AddRange(cleaned.Select(vehicle => vehicle.History));
        }

        return histories;
    }
}
