using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Histories;

/// <summary>A partition's roster, which reflects the records up to a batch.</summary>
internal sealed record RosterAt(Roster Roster, long Batch)
{
    public static RosterAt Empty { get; } = new(Roster.Empty, Batch: 0);
}

/// <summary>The vehicles whose records differ between two batches, under the names that those records give.</summary>
/// <param name="ByPartition">Of the vehicles' composed names.</param>
/// <param name="HasOthers">Whether records of no vehicle differ too.</param>
internal sealed record TouchedVehicles(ILookup<int, string> ByPartition, bool HasOthers);

/// <summary>Reads the partitions, and what has happened to their vehicles since.</summary>
internal static class PartitionQueries
{
    private static readonly FrequentQuery<
        Func<PipelineDbContext, long, IAsyncEnumerable<KeyValuePair<int, long>>>
    > PartitionBatches = new(() =>
        EF.CompileAsyncQuery(
            (PipelineDbContext db, long recipe) =>
                db
                    .Partitions.Where(partition => partition.Recipe == recipe)
                    .Select(partition => new KeyValuePair<int, long>(partition.Id, partition.Batch))
        )
    );

    /// <summary>The names in the records that differ between two batches. Null stands for the records of no vehicle.</summary>
    private static readonly FrequentQuery<Func<PipelineDbContext, long, long, IAsyncEnumerable<string?>>> NamesTouched =
        new(() =>
            EF.CompileAsyncQuery(
                (PipelineDbContext db, long after, long upTo) =>
                    db
                        .Records.Where(record => record.Batch > after && record.Batch <= upTo)
                        .Select(record => record.Vehicle)
                        .Distinct()
                        .Union(
                            db.Records.Where(record => record.SupersededIn > after && record.SupersededIn <= upTo)
                                .Select(record => record.Vehicle)
                        )
            )
        );

    /// <summary>By partition, the batch that its stored roster reflects; 0 if it has none of this recipe.</summary>
    public static async Task<long[]> StoredBatchesAsync(
        this PipelineDbContext db,
        long recipe,
        CancellationToken cancellation
    )
    {
        var stored = await PartitionBatches.For(db)(db, recipe).ToDictionaryAsync(cancellationToken: cancellation);
        return [.. Enumerable.Range(0, VehicleKey.Partitions).Select(partition => stored.GetValueOrDefault(partition))];
    }

    public static async Task<RosterAt> RosterAsync(
        this PipelineDbContext db,
        int partition,
        long recipe,
        CancellationToken cancellation
    )
    {
        var stored = await db
            .Partitions.Where(row => row.Id == partition && row.Recipe == recipe)
            .Select(row => new { row.Roster, row.Batch })
            .FirstOrDefaultAsync(cancellation);
        return stored is null ? RosterAt.Empty : new RosterAt(Roster.FromBytes(stored.Roster), stored.Batch);
    }

    /// <param name="from">By partition, the batch that it is at, before or after the other.</param>
    public static async Task<TouchedVehicles> TouchedAsync(
        this PipelineDbContext db,
        long[] from,
        long batch,
        CancellationToken cancellation
    )
    {
        var touched = new List<(int Partition, string Name)>();
        var hasOthers = false;
        foreach (var start in from.Distinct().Where(start => start != batch))
        {
            var names = await NamesTouched
                .For(db)(db, Math.Min(start, batch), Math.Max(start, batch))
                .ToListAsync(cancellation);
            var placed = names
                .OfType<string>()
                .Select(name => (Partition: VehicleKey.PartitionOf(VehicleKey.Of(Letters.Composed(name))), name));
            touched.AddRange(placed.Where(vehicle => from[vehicle.Partition] == start));
            hasOthers |= names.Contains(null);
        }

        return new TouchedVehicles(touched.ToLookup(vehicle => vehicle.Partition, vehicle => vehicle.Name), hasOthers);
    }

    /// <summary>By key, for those that have a row.</summary>
    public static Task<Dictionary<long, string>> NamesAsync(
        this PipelineDbContext db,
        long[] keys,
        CancellationToken cancellation
    ) =>
        db
            .Vehicles.Where(row => EF.Parameter(keys).Contains(row.Key))
            .Select(row => new { row.Key, row.Name })
            .ToDictionaryAsync(row => row.Key, row => row.Name, cancellation);

    /// <summary>The names among these that are not in the composed form, with those that a roster knows.</summary>
    public static string[] SpellingsWith(this Roster roster, IEnumerable<string> names) =>
        [.. roster.OtherSpellings.Union(names.Where(name => name != Letters.Composed(name)))];
}
