using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Histories;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Snapshots;

/// <summary>Some of the vehicles that a search finds, in order of their names.</summary>
/// <param name="Offset">The place of the first among all that were found.</param>
public sealed record FoundVehicles(IReadOnlyList<VehicleRecord> Vehicles, int Offset, int Found, int InFleet);

/// <summary>Finds vehicles among the stored rows, and among the few that a reader knows better than their rows.</summary>
public sealed class VehicleSearch(Store store, FleetReader reader)
{
    /// <param name="search">Words that a vehicle's name, model, depot and attributes must all contain, in any case.</param>
    /// <param name="offsetWithin">Gives the place of the first to return, from the number that were found.</param>
    public async Task<FoundVehicles> FindAsync(
        string? search,
        Func<int, int> offsetWithin,
        int limit,
        CancellationToken cancellation
    )
    {
        var words = search?.ToUpperInvariant().Split([' ', '\0'], StringSplitOptions.RemoveEmptyEntries) ?? [];
        var ((fleet, _, _), unstored) = await reader.WithUnstoredAsync(cancellation);

        bool IsFound(VehicleRecord vehicle) =>
            words.All(word => PartitionCleaner.WordsOf(vehicle).Contains(word, StringComparison.Ordinal));
        var ofUnstored = fleet.DeclarationsOf(unstored).Where(IsFound).Select(vehicle => vehicle.Vehicle).ToList();

        var unstoredKeys = Array.ConvertAll(unstored, VehicleKey.Of);
        IQueryable<string> Stored(PipelineDbContext db)
        {
            var rows = db.Vehicles.Where(row => row.Words != null && !EF.Parameter(unstoredKeys).Contains(row.Key));
            return words
                .Aggregate(rows, (found, word) => found.Where(row => row.Words!.Contains(word)))
                .Select(row => row.Name);
        }

        var found = ofUnstored.Count + await store.ReadAsync(db => Stored(db).CountAsync(cancellation), cancellation);
        var offset = offsetWithin(found);

        // However the unstored ones fall, so many of the stored ones lie before the page.
        var passed = Math.Max(0, offset - ofUnstored.Count);
        var stored = await store.ReadAsync(
            db => Stored(db).OrderBy(name => name).Skip(passed).Take(offset - passed + limit).ToListAsync(cancellation),
            cancellation
        );
        var names = stored.Concat(ofUnstored).Order(StringComparer.Ordinal).Skip(offset - passed).Take(limit);
        return new FoundVehicles(
            [.. fleet.DeclarationsOf(names).OrderBy(vehicle => vehicle.Vehicle, StringComparer.Ordinal)],
            offset,
            found,
            fleet.VehicleCount
        );
    }
}
