using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>
/// Finds a placed plan's orders again in the buyer's own list, where they have that system's numbers.
/// </summary>
/// <remarks>Without this, each such order would be awaited twice.</remarks>
internal static class Renumbering
{
    /// <summary>A placed plan is keyed into the buyer's system within so many days.</summary>
    private const double KeyingDays = 14;

    /// <summary>A buyer may trim a plan's line to this share. A smaller order is one of its own.</summary>
    private const double LeastShare = 0.5;

    /// <summary>The orders, without the plans' lines that another order stands for.</summary>
    public static List<Inbound> Merged(List<Inbound> orders)
    {
        var purchases = orders
            .Where(order => order.Order is { Plan: null, Number: not null })
            .GroupBy(order => (order.Number, order.Order!.Number))
            .Select(lines => new Purchase([.. lines]))
            .OrderBy(purchase => purchase.At)
            .ToList();

        // The newest plan first, as a purchase order follows the last plan before it.
        var merged = orders.ToList();
        foreach (
            var line in orders.Where(order => order.MayHaveOtherNumber).OrderByDescending(order => order.Order!.At)
        )
        {
            var fitting = purchases.Where(purchase => purchase.MayHold(line));
            if (fitting.MinBy(purchase => Math.Abs(purchase.Unclaimed - line.Quantity)) is { } purchase)
            {
                purchase.Planned.Add(line.Order!);
                merged.Remove(line);
            }
        }

        var found = purchases.FindAll(purchase => purchase.Planned.Count > 0);
        return merged.ConvertAll(order =>
            found.Find(purchase => purchase.Lines.Contains(order))?.AsPlanned(order) ?? order
        );
    }

    /// <summary>One purchase order's lines for one part number.</summary>
    private sealed record Purchase(List<Inbound> Lines)
    {
        public List<OrderRecord> Planned { get; } = [];

        public DateTime At => Lines.Min(line => line.Order!.At.Date);

        public double Unclaimed => Lines.Sum(line => line.Quantity) - Planned.Sum(line => line.Quantity);

        /// <summary>A list with no order dates has the day of its import, so the very quantity may also come later.</summary>
        public bool MayHold(Inbound planned)
        {
            var isForPlace = Lines.Exists(line =>
                line.Depot is null || planned.Depot is null || line.Depot == planned.Depot
            );
            var isOfOnePlan = Planned.TrueForAll(line => line.Plan == planned.Plan);
            var daysLater = (At - planned.Order!.At.Date).TotalDays;
            var isAwaited = daysLater == 0 || (daysLater > 0 && At < planned.DueAt);
            var isAlike =
                Unclaimed == planned.Quantity
                || (daysLater <= KeyingDays && Unclaimed >= LeastShare * planned.Quantity);
            return Lines[0].Number == planned.Number && isForPlace && isOfOnePlan && isAwaited && isAlike;
        }

        /// <summary>A line that names no depot goes where the plan sent it.</summary>
        public Inbound AsPlanned(Inbound line)
        {
            var plannedDepot = Planned is [var only] ? only.Depot : null;
            return new Inbound(line.Number, line.Depot ?? plannedDepot, line.Quantity, line.DueAt)
            {
                Order = line.Order,
                StandsFor = Planned,
            };
        }
    }
}
