using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>The days that a component's orders take: the declared ones, corrected by its deliveries.</summary>
/// <param name="Days">Their mean, in whole days once there is a delivery.</param>
/// <param name="Sd">Their spread, with the doubt about the mean.</param>
/// <param name="Deliveries">The orders with receipts that these rest on.</param>
public sealed record LeadTime(double Declared, double Days, double Sd, int Deliveries)
{
    /// <summary>Older orders say little of a supplier today.</summary>
    private const int OrdersRemembered = 12;

    /// <summary>The declared lead time counts as so many deliveries.</summary>
    private const double DeclaredWeight = 1;

    /// <summary>A longer wait than this many times the usual one is more likely a mistyped date.</summary>
    private const double FreakRatio = 4;

    /// <summary>However short the usual wait, one of a month is believed.</summary>
    private const double BelievedDays = 30;

    /// <summary>Null until a delivery has said something new.</summary>
    public string? Sentence =>
        Deliveries == 0 || (Days == Declared && Sd < 1)
            ? null
            : $"Orders are taken to need {Days:0} days, give or take {Sd:0}, from {Names.Counted(Deliveries, "delivered order")} "
                + $"and the declared {Declared:0.#} days.";

    internal static LeadTime AsDeclared(ComponentRecord terms) =>
        new(terms.LeadTimeDays, terms.LeadTimeDays, Sd: 0, Deliveries: 0);

    internal static LeadTime Of(ComponentHistory history)
    {
        var hasReceipts = history.Family.Numbers.SelectMany(history.Fleet.RecordsOf<ReceiptRecord>).Any();
        return hasReceipts ? Of(history.Component, new StockLedger(history)) : AsDeclared(history.Component);
    }

    private static LeadTime Of(ComponentRecord terms, StockLedger ledger)
    {
        bool IsOfSupplier(OrderRecord order) =>
            string.Equals(
                order.Supplier ?? terms.Supplier,
                terms.Supplier ?? order.Supplier,
                StringComparison.OrdinalIgnoreCase
            );

        var orders = ledger.Inbounds.Where(inbound => inbound.Order is { } order && IsOfSupplier(order)).ToList();
        var delivered = orders.Where(order => order.Receipts.Count > 0).OrderBy(order => order.Order!.At);
        var waits = delivered.TakeLast(OrdersRemembered).Select(WaitOf).Order().ToList();
        if (waits.Count == 0)
        {
            return AsDeclared(terms);
        }

        var deliveries = waits.Count;
        var declared = terms.LeadTimeDays;
        var usual = waits[(deliveries - 1) / 2];
        var longest = Math.Max(BelievedDays, FreakRatio * Math.Max(declared, deliveries > 1 ? usual : 0));

        // The slow orders are the last to be delivered, so one that is still awaited counts with its wait so far.
        var awaited = orders.Where(order => order is { Open: > 0, Receipts.Count: 0 } && ledger.IsOverdue(order));
        var waitsSoFar = awaited.Select(order => ledger.Today - Basics.Days.Of(order.Order!.At));
        waits =
        [
            .. waits.Select(wait => Math.Min(wait, longest)),
            .. waitsSoFar.Where(wait => wait > usual && wait <= longest),
        ];

        var weight = DeclaredWeight + waits.Count;
        var mean = (DeclaredWeight * declared + waits.Sum()) / weight;
        var squares = DeclaredWeight * Math.Pow(declared - mean, 2) + waits.Sum(wait => Math.Pow(wait - mean, 2));
        var sd = Math.Sqrt(squares / weight * (1 + 1 / weight));
        return new LeadTime(declared, Math.Max(Math.Round(mean), Math.Min(1, declared)), Math.Round(sd, 1), deliveries);
    }

    /// <summary>Each of its receipts counts by its quantity, and so does the rest, which comes no sooner than it is due.</summary>
    private static double WaitOf(Inbound order)
    {
        var last = order.Receipts.Max(receipt => receipt.At);
        var rest = new DatedQuantity(order.DueAt > last ? order.DueAt : last, order.Open);
        var shares = order.Receipts.Append(rest).ToList();
        var spareDays = shares.Sum(share => share.Quantity * (share.At.Date - order.Order!.At.Date).TotalDays);
        return Math.Max(0, spareDays / shares.Sum(share => share.Quantity));
    }
}
