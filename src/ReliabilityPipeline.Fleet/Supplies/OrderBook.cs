using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>One component's orders and transfers, and what each receipt and count does to them.</summary>
/// <param name="known">The orders and transfers on record.</param>
/// <param name="leadTimeDays">As declared.</param>
internal sealed class OrderBook(IEnumerable<Inbound> known, double leadTimeDays)
{
    /// <summary>A receipt that names no order is booked within so many days of the count that shows its spares.</summary>
    private const double BookingDays = 14;

    /// <summary>An order that is this late has come with no receipt, and must not take a later order's.</summary>
    private const double ForgottenDays = 365;

    /// <summary>A count that shows this share of a due order shows it all: the rest was used and not yet booked.</summary>
    private const double NearlyAll = 0.8;

    /// <summary>A count must show this share of an order that is not yet due; less is a slip in counting.</summary>
    private const double EarlyShare = 0.5;

    /// <summary>A receipt under an unknown number that comes sooner in a lead time is for an older order.</summary>
    private const double SoonestShare = 0.5;

    private readonly List<Inbound> _all = [.. known];

    public IReadOnlyList<Inbound> All => _all;

    /// <summary>Books a receipt against its orders.</summary>
    /// <returns>The first of them, and the spares that no count has shown already.</returns>
    public Booking Receive(ReceiptRecord receipt)
    {
        var orders = OrdersFor(receipt);
        var left = receipt.Quantity;
        double counted = 0;
        Inbound? first = null;
        foreach (var order in orders)
        {
            var shown = ShownAlready(order, receipt, left);
            var isStated =
                order.IsCalled(receipt.Order) && left - shown <= order.AgainstStated().Unreceipted + Inbound.Rounding;
            var settled = isStated ? Math.Min(left - shown, order.Settled) : 0;
            var fresh = Math.Min(left - shown - settled, order.Open);
            var share = shown + settled + fresh;
            if (share <= 0)
            {
                continue;
            }

            order.Unbooked -= shown;
            order.Settled -= settled;
            order.Arrived += fresh;
            order.Receipts.Add(new DatedQuantity(receipt.At, share));
            counted += shown;
            left -= share;
            first ??= order;
        }

        return new Booking(first ?? orders.Find(order => order.IsCalled(receipt.Order)), receipt.Quantity - counted);
    }

    /// <summary>Whether it can only be for what a plan placed on its own day.</summary>
    public bool IsOfThatDaysPlan(ReceiptRecord receipt)
    {
        var orders = OrdersFor(receipt);
        return orders.Count > 0 && orders.TrueForAll(order => !order.WasSentBy(receipt.At));
    }

    /// <summary>Takes a count's unexplained rise as deliveries, the oldest first. Returns the rest of the rise.</summary>
    public double Explain(double rise, DateTime countedAt, Func<Inbound, bool> mayBeThere)
    {
        var day = Days.Of(countedAt);
        var candidates = OpenAt(countedAt).Where(mayBeThere).OrderBy(inbound => day - inbound.DueDay > ForgottenDays);
        foreach (var inbound in candidates.ToList())
        {
            var isDue = inbound.DueDay <= day;
            var open = inbound.Open;
            var stated = (inbound.Order?.Received ?? 0) - inbound.Arrived;
            if (rise <= 0 || (!isDue && stated <= 0 && rise < EarlyShare * open))
            {
                continue;
            }

            inbound.ShowIn(countedAt, isDue && rise >= NearlyAll * open ? open : Math.Min(rise, open));
            rise = Math.Max(0, rise - open);
        }

        return rise;
    }

    /// <summary>What a due order says that it has received is in this count, or was used before it.</summary>
    public void SettleStated(DateTime countedAt)
    {
        foreach (var inbound in _all.Where(inbound => inbound.DueAt <= countedAt))
        {
            var stated = Math.Max(0, (inbound.Order?.Received ?? 0) - inbound.Arrived);
            inbound.Arrived += stated;
            inbound.Settled += stated;
        }
    }

    /// <summary>
    /// A count's list is all that is open at its place. Orders on record are found in it, so that none counts twice,
    /// and older ones that it lacks are dropped.
    /// </summary>
    public void Relist(Stocktake count, Func<Inbound, bool> isOfPlace)
    {
        bool IsOfPart(Inbound inbound) => inbound.Number == count.Number && inbound.Transfer is null;

        _all.RemoveAll(inbound => inbound.IsListed && IsOfPart(inbound) && isOfPlace(inbound));
        var listed = count
            .Orders!.Select(order => new Inbound(count.Number, count.Depot, order.Quantity, order.DueAt))
            .ToList();

        // An order with no depot may be in any depot's list.
        var onRecord = OpenAt(count.At)
            .Where(inbound => IsOfPart(inbound) && !inbound.IsListed && (isOfPlace(inbound) || inbound.Depot is null));
        foreach (var order in onRecord.Reverse().OrderByDescending(isOfPlace).ToList())
        {
            // A rise was no delivery if the list still has those spares to come.
            if (listed.Exists(entry => entry.Open == order.Open + order.Unbooked))
            {
                order.Arrived -= order.Unbooked;
                order.Unbooked = 0;
            }

            var missing = FindIn(listed, order, count.At);
            order.ListedDay = missing < order.Open ? Days.Of(count.At) : order.ListedDay;
            if (isOfPlace(order) && order.Order!.At.Date < count.At.Date)
            {
                order.Dropped += missing;
            }
        }

        _all.AddRange(
            listed
                .Where(order => order.Open > 0)
                .Select(order => new Inbound(count.Number, count.Depot, order.Open, order.DueAt))
        );
    }

    /// <summary>Takes an order out of a list, and returns what the list lacks of it.</summary>
    private double FindIn(List<Inbound> listed, Inbound order, DateTime countedAt)
    {
        var missing = order.Open;
        if (listed.FindLast(entry => entry.Open == missing) is { } same)
        {
            // A count that gives no date has its orders due in a lead time, which would hide every late one.
            var isUndated = same.DueAt.Date == countedAt.AddDays(leadTimeDays).Date;
            var isRescheduled = order.Order!.Revision > 1 && order.DueAt >= countedAt;
            order.DueAt = isUndated || isRescheduled ? order.DueAt : same.DueAt;
            listed.Remove(same);
            return 0;
        }

        foreach (var entry in listed.OrderByDescending(entry => entry.DueAt))
        {
            var found = Math.Min(missing, entry.Open);
            entry.Dropped += found;
            missing -= found;
        }

        return missing;
    }

    /// <summary>The part of a receipt that is on the shelf already, by a count or as a transfer that fell due.</summary>
    private static double ShownAlready(Inbound order, ReceiptRecord receipt, double quantity)
    {
        var isRecent = Days.Of(receipt.At) - order.CountedDay <= BookingDays;

        // A receipt for just what is still to come is that rest, unless it is as likely to be what the count showed.
        var isRest = Math.Abs(quantity - order.Open) < Inbound.Rounding && !(isRecent && quantity == order.Unbooked);
        if (isRest || !(isRecent || order.IsCalled(receipt.Order)))
        {
            return 0;
        }

        // What the order's own figure has beside this receipt came earlier, and is what the count showed first.
        var earlier = Math.Max(0, order.AgainstStated().Unreceipted - quantity);
        return Math.Min(quantity, Math.Max(0, order.Unbooked - earlier));
    }

    /// <summary>The earliest due first.</summary>
    private IEnumerable<Inbound> OpenAt(DateTime time) =>
        _all.Where(inbound => inbound.Open > 0 && inbound.WasSentBy(time) && !(inbound.Order?.ClosedAt < time.Date))
            .OrderBy(inbound => inbound.DueAt);

    /// <summary>In the order in which the receipt is to fill them.</summary>
    private List<Inbound> OrdersFor(ReceiptRecord receipt)
    {
        var named = _all.FindAll(inbound => inbound.IsCalled(receipt.Order));
        var candidates = named.Count > 0 ? named : _all.FindAll(inbound => MayBeFilledBy(receipt, inbound));
        return
        [
            .. candidates
                .OrderBy(order => Days.Of(receipt.At) - order.DueDay > ForgottenDays)
                .ThenBy(order => receipt.Depot is not null && order.Depot != receipt.Depot)
                .ThenBy(order => order.Transfer is not null)
                .ThenBy(order => receipt.Order is not null && order.Open + order.Unbooked != receipt.Quantity)
                .ThenBy(order => order.Order?.At ?? DateTime.MinValue)
                .ThenBy(order => order.DueAt),
        ];
    }

    /// <summary>A receipt under an unknown number can only be for an order whose number we may not know.</summary>
    private static bool MayBeFilledBy(ReceiptRecord receipt, Inbound inbound)
    {
        var isForPlace = receipt.Depot is null || inbound.Depot is null || inbound.Depot == receipt.Depot;
        if (!isForPlace || inbound.Number != receipt.Component)
        {
            return false;
        }

        if (inbound.Transfer is { } transfer)
        {
            var isUnderWay = transfer.At.Date <= receipt.At && Days.Of(receipt.At) - inbound.DueDay <= BookingDays;
            return isUnderWay
                && receipt.Order is null
                && receipt.Depot == transfer.To
                && receipt.Quantity == transfer.Quantity;
        }

        if (inbound.Order is not { } order)
        {
            return true;
        }

        var wasOpen = order.At.Date <= receipt.At && !(order.ClosedAt < receipt.At.Date);
        var mayHaveCome = receipt.At - order.At.Date >= SoonestShare * (inbound.DueAt - order.At);
        return wasOpen && (receipt.Order is null || (inbound.MayHaveOtherNumber && mayHaveCome));
    }
}

/// <summary>What a receipt comes to.</summary>
/// <param name="Order">Null if it fills none.</param>
/// <param name="ToShelf">Its spares that no count has shown yet.</param>
internal readonly record struct Booking(Inbound? Order, double ToShelf);
