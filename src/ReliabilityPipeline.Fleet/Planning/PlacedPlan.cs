using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Fleet.Supplies;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>One line of a purchase order, as it goes to the supplier.</summary>
/// <param name="Packs">The whole order of the part, in its purchase unit, where it goes to one place.</param>
public sealed record PlacedOrder(OrderRecord Record, string? Unit, string? Packs);

/// <summary>A purchase plan as it was placed. It never changes, whatever becomes of its orders.</summary>
public sealed record PlacedPlan
{
    /// <summary>Data that are older than this are not today's, as in a trial on history.</summary>
    private const double MostDaysBehind = 28;

    public required string Id { get; init; }

    /// <summary>By the clock.</summary>
    public required DateTime PlacedAt { get; init; }

    public required DateTime? AsOf { get; init; }

    public required PlanAim Aim { get; init; }

    public required PlanOutcome Planned { get; init; }

    public required string? Currency { get; init; }

    /// <summary>One supplier's lines share a number.</summary>
    public required IReadOnlyList<PlacedOrder> Orders { get; init; }

    public required IReadOnlyList<TransferRecord> Transfers { get; init; }

    /// <summary>By component, for the next plan to say what has changed.</summary>
    public required IReadOnlyDictionary<string, OrderGrounds> Grounds { get; init; }

    /// <summary>The day that a planner's action is dated: today, or the data's own day where that is long past.</summary>
    public static DateTime DayOfAction(DateTime? asOf, DateTime now) =>
        asOf is { } time && (now - time).TotalDays > MostDaysBehind ? time.Date : now.Date;

    /// <summary>With the orders of parts that have no price, as those are needed too.</summary>
    public static PlacedPlan Of(PurchasePlan plan, DateTime now)
    {
        var day = DayOfAction(plan.AsOf, now);
        var orders = new List<PlacedOrder>();
        foreach (var (index, items) in plan.Items.Concat(plan.Unpriced).GroupBy(item => item.Supplier).Index())
        {
            var number = $"PO-{plan.Id}-{index + 1}";
            var lines = items.SelectMany(
                item => item.Depots.DefaultIfEmpty(new Delivery(Depot: null, item.OrderQuantity)),
                (item, delivery) => (item, delivery)
            );
            foreach (var (line, (item, delivery)) in lines.Index())
            {
                var record = new OrderRecord
                {
                    Id = $"{number}-{line + 1}",
                    Number = number,
                    Plan = plan.Id,
                    PlanAsOf = plan.AsOf?.Date,
                    Component = item.Component,
                    At = day,
                    DueAt = day.AddDays(Math.Ceiling(item.LeadTimeDays)),
                    Quantity = delivery.OrderQuantity,
                    Depot = delivery.Depot,
                    Supplier = item.Supplier,
                    UnitCost = item.UnitCost,
                    Currency = item.Currency,
                };

                orders.Add(new PlacedOrder(record, item.Unit, item.Depots.Count > 1 ? null : item.Packs));
            }
        }

        var transfers = plan.Transfers.Select(
            (transfer, index) =>
                new TransferRecord
                {
                    Id = $"TR-{plan.Id}-{index + 1}",
                    Plan = plan.Id,
                    Component = transfer.Component,
                    At = day,
                    Quantity = transfer.Quantity,
                    From = transfer.From ?? StockLedger.NoDepot,
                    To = transfer.To ?? StockLedger.NoDepot,
                }
        );

        return new PlacedPlan
        {
            Id = plan.Id,
            PlacedAt = now,
            AsOf = plan.AsOf,
            Aim = plan.Aim,
            Planned = plan.Planned,
            Currency = plan.Currency,
            Orders = orders,
            Transfers = [.. transfers],
            Grounds = plan.Grounds,
        };
    }

    /// <summary>What placing it stores.</summary>
    public List<ComponentBoundRecord> ToRecords() => [.. Orders.Select(order => order.Record), .. Transfers];
}
