using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>One count of one part number at one depot, or at none.</summary>
/// <param name="Bins">The records of that time, which add up.</param>
internal sealed record Stocktake(IReadOnlyList<StockRecord> Bins)
{
    public string Number => Bins[0].Component;

    public string? Depot => Bins[0].Depot;

    public DateTime At => Bins[0].At;

    /// <summary>Negative for spares that are owed.</summary>
    public double Usable => Bins.Sum(bin => bin.OnHand - Math.Min(bin.Unusable ?? 0, Math.Max(0, bin.OnHand)));

    /// <summary>Null if the count says nothing of orders.</summary>
    public List<StockOrder>? Orders =>
        Bins.All(bin => bin.Orders is null) ? null : [.. Bins.SelectMany(bin => bin.Orders ?? [])];

    /// <summary>A count with a bare date closes that day, and so has seen all that the day brought and took.</summary>
    public double Day => At.TimeOfDay == TimeSpan.Zero ? EndOf(At) : Days.Of(At);

    public static double EndOf(DateTime day) => Math.BitDecrement(Days.Of(day.Date) + 1);
}

/// <summary>The spares of one part number at one place, as the ledger has them.</summary>
/// <param name="count">Null where deliveries alone have opened it.</param>
internal sealed class Shelf(string number, string? depot, Stocktake? count)
{
    public string Number => number;

    public string? Depot => depot;

    public Stocktake? Stocktake => count;

    /// <summary>Below <see cref="Floor"/> where more was taken than the records brought.</summary>
    public double Book { get; private set; } = count?.Usable ?? 0;

    /// <summary>What the count owed, as far as it is not made good. Spares that were taken are never owed.</summary>
    public double Floor { get; private set; } = Math.Min(0, count?.Usable ?? 0);

    public void Add(double spares)
    {
        Book += spares;
        Floor = Math.Min(0, Floor + Math.Max(0, spares));
    }

    /// <summary>Without a count, what is taken beyond the deliveries was there before them.</summary>
    public void Take(double spares) => Book = count is null ? Math.Max(0, Book - spares) : Book - spares;
}
