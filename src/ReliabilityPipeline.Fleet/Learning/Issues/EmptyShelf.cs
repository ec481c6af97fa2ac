using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>When a part's stock counts show that nothing could be issued, so that a lack of issues says nothing.</summary>
internal static class EmptyShelf
{
    /// <summary>
    /// A slow part with none in stock is as likely to be bought on demand, so a spell counts only where the part would
    /// have been issued on more days than this.
    /// </summary>
    private const double TellingIssueDays = 1.5;

    /// <summary>
    /// A spell holds a count of exactly nothing at every depot, and ends at the next issue, receipt or other count. It
    /// began with the issue that took the last spare, but at most a horizon before that count: a part in use would have
    /// been ordered again by then.
    /// </summary>
    /// <returns>In order, and apart from each other.</returns>
    public static List<DaySpan> Spells(FleetSnapshot fleet, ComponentRecord component)
    {
        var counts = Counts(fleet, component.Component);
        if (!counts.Exists(count => count.IsEmpty))
        {
            return [];
        }

        var issueDays = fleet
            .Issues.Of(component.Component)
            .Where(issue => issue.Quantity > 0)
            .Select(issue => Days.Of(issue.At))
            .ToList();
        var receiptDays = fleet.RecordsOf<ReceiptRecord>(component.Component).Select(receipt => Days.Of(receipt.At));
        var filledDays = counts.Where(count => !count.IsEmpty).Select(count => count.Day).Concat(receiptDays).ToList();
        List<double> stockedDays = [.. issueDays, .. filledDays];

        var spells = new List<DaySpan>();
        foreach (var (day, _) in counts.Where(count => count.IsEmpty))
        {
            var from = stockedDays
                .Where(stocked => stocked <= day)
                .Select(stocked => Math.Floor(stocked) + 1)
                .Append(day - component.LeadTimeDays - component.ReviewDays)
                .Max();
            var to = stockedDays
                .Where(stocked => stocked > day)
                .Select(Math.Floor)
                .DefaultIfEmpty(double.PositiveInfinity)
                .Min();
            var isNew = to > from && (spells.Count == 0 || spells[^1].To < to);
            if (isNew && IsTelling(from, Math.Min(to, fleet.AsOfDay)) && !IsSuppliedUnstocked(day))
            {
                spells.Add(new DaySpan(from, to));
            }
        }

        return spells;

        bool IsTelling(double from, double to)
        {
            var earlier = issueDays.Where(issued => issued < from).Select(Math.Floor).Distinct().ToList();
            return earlier.Count > 1 && (earlier.Count - 1) * (to - from) > TellingIssueDays * (to - earlier.Min());
        }

        // Spares that are bought on demand are issued between counts of nothing, and no demand for them is lost.
        bool IsSuppliedUnstocked(double emptyDay)
        {
            var refilled = filledDays.Where(filled => filled > emptyDay).DefaultIfEmpty(double.PositiveInfinity).Min();
            var lastFilled = filledDays
                .Where(filled => filled < emptyDay)
                .DefaultIfEmpty(double.NegativeInfinity)
                .Max();
            var emptyDays = counts
                .Select(count => count.Day)
                .Where(day => day == emptyDay || (day > lastFilled && day < refilled))
                .ToList();
            return issueDays.Exists(issued => issued > emptyDays[0] && issued <= emptyDays[^1]);
        }
    }

    /// <summary>Oldest first. A count with no depot is the whole fleet's, and stands in place of the depots'.</summary>
    private static List<(double Day, bool IsEmpty)> Counts(FleetSnapshot fleet, string component)
    {
        var counts = new List<(double Day, bool IsEmpty)>();
        var stockedDepots = new HashSet<string?>();
        var known = fleet.RecordsOf<StockRecord>(component).Where(count => count.At <= fleet.AsOf);
        foreach (var bins in known.GroupBy(count => count.At).OrderBy(bins => bins.Key))
        {
            var isOfFleet = bins.Any(bin => bin.Depot is null);
            stockedDepots.RemoveWhere(depot => isOfFleet || depot is null || bins.Any(bin => bin.Depot == depot));

            // Spares that are owed are demand that waits, and will be issued.
            stockedDepots.UnionWith(bins.Where(bin => bin.OnHand != 0).Select(bin => bin.Depot));
            counts.Add((Days.Of(bins.Key), stockedDepots.Count == 0));
        }

        return counts;
    }
}
