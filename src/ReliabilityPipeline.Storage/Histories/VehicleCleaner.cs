using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.Storage.Histories;

/// <summary>A vehicle, cleaned at some batch.</summary>
/// <param name="Bytes">The history, as it is stored.</param>
internal sealed record CleanedVehicle(VehicleHistory History, byte[] Bytes, RosterLine Line, KeptRecords Records);

/// <summary>Cleans vehicles from their records, and goes on from what a stored row has kept wherever it can.</summary>
internal sealed class VehicleCleaner(Store store, HistoryOptions options)
{
    /// <summary>Bounds the raw records that are in memory at one time.</summary>
    private const int VehiclesPerQuery = 200;

    private long _recordsRead;

    public HistoryOptions Options => options;

    /// <summary>Of the code and the settings that a history depends on, so that no stored one can be misread.</summary>
    public long Recipe { get; } = RecipeOf(options);

    public long RecordsRead => _recordsRead;

    /// <summary>A few vehicles at a time.</summary>
    /// <param name="vehicles">Their names, in the composed form.</param>
    /// <param name="otherSpellings">At least those under which these vehicles have records.</param>
    public async IAsyncEnumerable<CleanedVehicle[]> CleanAsync(
        IEnumerable<string> vehicles,
        IEnumerable<string> otherSpellings,
        long batch,
        DateTime now,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var spellings = otherSpellings.ToLookup(Letters.Composed);
        foreach (var names in vehicles.Order(StringComparer.Ordinal).Chunk(VehiclesPerQuery))
        {
            var heads = await HeadsAsync([.. names.Where(name => !spellings.Contains(name))], batch, cancellation);
            var after = names
                .SelectMany(name => spellings[name].Append(name))
                .ToDictionary(name => name, name => heads.GetValueOrDefault(name)?.Batch ?? 0);
            var bodies = await BodiesAsync(after, batch, cancellation);

            CleanedVehicle? Clean(string name)
            {
                var records = Parse(spellings[name].Append(name).SelectMany(spelling => bodies[spelling]));
                var kept = heads.TryGetValue(name, out var head)
                    ? KeptRecords.FromBytes(head.Kept, name).With(records, now)
                    : KeptRecords.Of(records, now);
                return kept is null ? null : Cleaned(name, kept, now);
            }

            var cleaned = Workers.Map(names.Length, index => Clean(names[index]), cancellation);

            // A reading that came late for a settled month takes all of its vehicle's records.
            string[] late = [.. names.Where((_, index) => cleaned[index] is null)];
            var all = await BodiesAsync(late.ToDictionary(name => name, _ => 0L), batch, cancellation);
            var afresh = Workers.Map(
                late.Length,
                index => Cleaned(late[index], KeptRecords.Of(Parse(all[late[index]]), now), now),
                cancellation
            );

            yield return [.. cleaned.OfType<CleanedVehicle>(), .. afresh];
        }
    }

    private static long RecipeOf(HistoryOptions options)
    {
        Type[] ofEachAssembly = [typeof(FieldRecord), typeof(Letters), typeof(VehicleHistory)];
        var builds = Array.ConvertAll(ofEachAssembly, type => type.Module.ModuleVersionId);
        var limits = options.MaxRatePerDay.OrderBy(limit => limit.Key, StringComparer.Ordinal);
        return BitConverter.ToInt64(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(new { builds, limits })));
    }

    private List<VehicleBoundRecord> Parse(IEnumerable<byte[]> bodies)
    {
        var records = bodies.Select(ComposedNames.Parse).Cast<VehicleBoundRecord>().ToList();
        Interlocked.Add(ref _recordsRead, records.Count);
        return records;
    }

    private CleanedVehicle Cleaned(string name, KeptRecords records, DateTime now)
    {
        var history = new VehicleHistory(name, records, now, options);
        var bytes = history.ToBytes();
        return new CleanedVehicle(history, bytes, new RosterLine(history, bytes), records);
    }

    private async Task<ILookup<string, byte[]>> BodiesAsync(
        Dictionary<string, long> after,
        long batch,
        CancellationToken cancellation
    ) =>
        after.Count == 0
            ? Array.Empty<byte[]>().ToLookup(_ => "")
            : await store.ReadAsync(
                db => store.Dialect.VehicleRecordsAsync(db, after, batch, cancellation),
                cancellation
            );

    /// <summary>By name, the kept records of which none has been corrected or withdrawn since.</summary>
    private Task<Dictionary<string, Head>> HeadsAsync(string[] names, long batch, CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                var keys = Array.ConvertAll(names, VehicleKey.Of);
                var rows = await db
                    .Vehicles.Where(row =>
                        EF.Parameter(keys).Contains(row.Key)
                        && row.Kept != null
                        && row.Recipe == Recipe
                        && row.Batch <= batch
                    )
                    .Select(row => new Head(row.Name, row.Batch, row.Kept!))
                    .ToListAsync(cancellation);
                if (rows.Count == 0)
                {
                    return [];
                }

                var corrections = await db
                    .Records.Where(record =>
                        EF.Parameter(names).Contains(record.Vehicle!) && record.SupersededIn != null
                    )
                    .GroupBy(record => record.Vehicle!)
                    .Select(own => new { Vehicle = own.Key, Batch = own.Max(record => record.SupersededIn) })
                    .ToDictionaryAsync(newest => newest.Vehicle, newest => newest.Batch, cancellation);
                return rows.Where(row => !(corrections.GetValueOrDefault(row.Name) > row.Batch))
                    .ToDictionary(row => row.Name);
            },
            cancellation
        );

    /// <summary>What a vehicle's row has kept of its records up to a batch.</summary>
    private sealed record Head(string Name, long Batch, byte[] Kept);
}
