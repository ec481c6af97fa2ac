using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>The newest count of one part number at one depot, or at none.</summary>
/// <param name="Bins">The records of that time, which add up.</param>
internal sealed record Shelf(IReadOnlyList<StockRecord> Bins)
{
    public string Number => Bins[0].Component;

    public string? Depot => Bins[0].Depot;

    public DateTime At => Bins[0].At;

    public long Counted => Bins.Sum(bin => (long)bin.OnHand);

    public IEnumerable<StockOrder> Orders => Bins.SelectMany(bin => bin.Orders ?? []);

    /// <summary>Each depot's newest count of one part number.</summary>
    public static List<Shelf> NewestOf(IEnumerable<StockRecord> counts)
    {
        var shelves = new List<Shelf>();
        foreach (
            var ofDepot in counts.GroupBy(count => count.Depot).OrderBy(depot => depot.Key, StringComparer.Ordinal)
        )
        {
            var newest = ofDepot.Max(count => count.At);
            shelves.Add(new Shelf([.. ofDepot.Where(count => count.At == newest)]));
        }

        return shelves;
    }

    /// <summary>A count with a bare date closes that day, and so has seen all that the day took.</summary>
    public bool WasCountedBefore(double day)
    {
        var hasBareDate = At.TimeOfDay == TimeSpan.Zero;
        return hasBareDate ? day >= Days.Of(At) + 1 : day > Days.Of(At);
    }
}
