using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Storage.Histories;

/// <summary>A change to the store that is to commit under a run's lease.</summary>
public delegate Task PendingWrite(PipelineDbContext db, CancellationToken cancellation);

/// <summary>Keeps the stored histories up to date, one partition at a time.</summary>
/// <remarks>
/// The records enter, and a row for each vehicle leaves, with a roster for its partition. No result depends on how far
/// this has come: a reader checks each row against the version that it needs, and cleans for itself what is missing.
/// The rows may therefore be written as they are ready, and only the roster commits under the lease.
/// </remarks>
public sealed class PartitionCleaner(Store store, HistoryOptions options)
{
    private readonly VehicleCleaner _cleaner = new(store, options);

    /// <summary>Whether the store has many records and lacks this build's histories, as after an upgrade or a copy.</summary>
    public async Task<bool> LacksHistoriesAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        var isLarge = await db.Ledger.AnyAsync(ledger => ledger.Records >= store.RecordsPerCleaning, cancellation);
        return isLarge && (await db.StoredBatchesAsync(_cleaner.Recipe, cancellation)).Contains(0);
    }

    /// <summary>Has every stored history cleaned again from all its records. </summary>
    public static async Task StartOverAsync(PipelineDbContext db, DateTime now, CancellationToken cancellation)
    {
        await db
            .Vehicles.Where(row => row.Kept != null)
            .ExecuteUpdateAsync(set => set.SetProperty(row => row.Kept, (byte[]?)null), cancellation);
        await db.LockLedgerAsync(cancellation);
        if (await db.Partitions.ExecuteUpdateAsync(set => set.SetProperty(row => row.Recipe, 0), cancellation) > 0)
        {
            await db.RequestAsync(Stages.Clean, Stages.Everything, now, cancellation, isUrgent: false);
        }
    }

    /// <summary>Tells every partition which of its vehicles have new records, in one pass over these.</summary>
    public async Task<PendingWrite> ShareOutAsync(CancellationToken cancellation)
    {
        const string Sql = """
            INSERT INTO partitions (id, due_after, due_batch, due_count, due_vehicles, roster, batch, recipe)
            VALUES ($1, $2, $3, $4, $5, $6, 0, 0)
            ON CONFLICT (id) DO UPDATE SET due_after = excluded.due_after, due_batch = excluded.due_batch,
                due_count = excluded.due_count, due_vehicles = excluded.due_vehicles
            """;

        var from = await store.ReadAsync(db => db.StoredBatchesAsync(_cleaner.Recipe, cancellation), cancellation);
        var ledger = await store.ReadAsync(db => db.Ledger.AsNoTracking().SingleAsync(cancellation), cancellation);
        var touched = await store.ReadAsync(db => db.TouchedAsync(from, ledger.Batch, cancellation), cancellation);
        var rows = from.Select(
                object?[] (after, partition) =>
                    [
                        partition,
                        after,
                        ledger.Batch,
                        touched.ByPartition[partition].Count(),
                        PipelineJson.Write(touched.ByPartition[partition]),
                        Array.Empty<byte>(),
                    ]
            )
            .ToList();

        return async (db, token) =>
        {
            await db.ExecuteForEachAsync(Sql, rows, token);
            await db.ExecuteForEachAsync(
                "UPDATE ledger SET uncleaned = uncleaned - $1",
                [
                    [ledger.Uncleaned],
                ],
                token
            );
        };
    }

    /// <summary>Writes the rows of a partition's due vehicles. Null if it has none that this build can go on from.</summary>
    public async Task<PendingWrite?> CleanAsync(int partition, CancellationToken cancellation)
    {
        var (roster, batch) = await store.ReadAsync(
            db => db.RosterAsync(partition, _cleaner.Recipe, cancellation),
            cancellation
        );
        var due = await store.ReadAsync(
            db =>
                db.Partitions.Where(row => row.Id == partition && row.DueAfter <= batch && row.DueBatch > batch)
                    .Select(row => new { row.DueBatch, row.DueVehicles })
                    .FirstOrDefaultAsync(cancellation),
            cancellation
        );
        if (due is null)
        {
            return null;
        }

        var now = store.Now;
        var touched = PipelineJson.Read<string[]>(due.DueVehicles);
        var outdated = await store.ReadAsync(
            db => db.NamesAsync([.. roster.OutdatedAt(now)], cancellation),
            cancellation
        );
        var names = touched.Select(Letters.Composed).Union(outdated.Values);
        var spellings = roster.SpellingsWith(touched);

        var lines = new List<RosterLine>();
        await foreach (var cleaned in _cleaner.CleanAsync(names, spellings, due.DueBatch, now, cancellation))
        {
            await SaveAsync(cleaned, due.DueBatch, cancellation);
            lines.AddRange(cleaned.Select(vehicle => vehicle.Line));
        }

        const string Sql = "UPDATE partitions SET batch = $2, recipe = $3, roster = $4 WHERE id = $1";
        object?[] values = [partition, due.DueBatch, _cleaner.Recipe, roster.With(lines, spellings).ToBytes()];
        return (db, token) => db.ExecuteForEachAsync(Sql, [values], token);
    }

    internal static string WordsOf(VehicleRecord vehicle) =>
        string.Join(' ', [vehicle.Vehicle, vehicle.Model, vehicle.Depot, .. vehicle.Attributes?.Values ?? []])
            .ToUpperInvariant();

    /// <summary>A run that has lost its lease may still be writing, so no row goes back to an earlier batch.</summary>
    private Task<int[]> SaveAsync(CleanedVehicle[] vehicles, long batch, CancellationToken cancellation)
    {
        const string Sql = """
            INSERT INTO vehicle_histories (key, name, batch, recipe, version, words, history, kept)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
            ON CONFLICT (key) DO UPDATE SET batch = excluded.batch, recipe = excluded.recipe,
                version = excluded.version, words = excluded.words, history = excluded.history, kept = excluded.kept
            WHERE excluded.batch >= vehicle_histories.batch
            """;

        var rows = Array.ConvertAll(vehicles, object?[] (vehicle) =>
            [
                vehicle.History.Key,
                vehicle.History.Id,
                batch,
                _cleaner.Recipe,
                vehicle.Line.Version,
                vehicle.History.Declaration is { } declaration ? WordsOf(declaration) : null,
                vehicle.Bytes,
                vehicle.Records.Thinned > 0 ? vehicle.Records.ToBytes() : null,
            ]
        );
        return store.WriteAsync(db => db.ExecuteForEachAsync(Sql, rows, cancellation), cancellation);
    }
}
