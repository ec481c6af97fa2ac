using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Supplies;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>What a component's ledger comes to today: whole spares on hand, and when the others will come.</summary>
internal sealed class Inventory
{
    /// <summary>However short the review period, a count of last week is not stale.</summary>
    private const double FreshCountDays = 7;

    /// <summary>Orders of this share of a review period ago belong to the last round of ordering.</summary>
    private const double RoundShare = 0.75;

    private readonly ComponentRecord _component;
    private readonly double _asOfDay;
    private readonly double _leadTimeDays;
    private readonly StockLedger _ledger;
    private readonly List<Inbound> _open;

    /// <param name="leadTimeDays">As it was learnt; the declared one when null.</param>
    /// <param name="unrecorded">Movements to allow for beside those on record.</param>
    public Inventory(ComponentHistory history, double? leadTimeDays = null, IEnumerable<Withdrawal>? unrecorded = null)
    {
        _component = history.Component;
        _asOfDay = history.Fleet.AsOfDay;
        _leadTimeDays = leadTimeDays ?? _component.LeadTimeDays;
        _ledger = new StockLedger(history, unrecorded);
        _open = [.. _ledger.Inbounds.Where(inbound => inbound.Open > 0).OrderBy(inbound => inbound.DueAt)];
    }

    /// <summary>Those that have stock or await some, with null for no depot.</summary>
    public IEnumerable<string?> Places =>
        _ledger
            .Shelves.Select(shelf => shelf.Depot)
            .Union(_open.Select(inbound => inbound.Depot))
            .Order(StringComparer.Ordinal);

    /// <summary>Whether the stock is known anywhere.</summary>
    public bool IsKnown => _ledger.Shelves.Count > 0;

    /// <summary>The spares ordered in the present round, which a stored budget has paid for.</summary>
    public double OrderedThisRound =>
        _ledger
            .Inbounds.Where(inbound =>
                inbound.RoundAt is { } round && Days.Of(round) > _ledger.Today - RoundShare * _component.ReviewDays
            )
            .Sum(inbound => inbound.Quantity - inbound.Dropped);

    private double Horizon => _leadTimeDays + _component.ReviewDays;

    public bool IsKnownAt(string? depot) => _ledger.Shelves.Any(shelf => shelf.Depot == depot);

    /// <summary>Stock that is not known is taken as none.</summary>
    public Supply OfFleet()
    {
        var onHand = _ledger.Shelves.GroupBy(shelf => shelf.Depot).Sum(OnHand);
        return SupplyOf(onHand - Math.Min(_ledger.TakenElsewhere, Math.Max(0, onHand)), _open);
    }

    /// <inheritdoc cref="OfFleet"/>
    public Supply At(string? depot) =>
        SupplyOf(
            OnHand(_ledger.Shelves.Where(shelf => shelf.Depot == depot)),
            _open.Where(inbound => inbound.Depot == depot)
        );

    /// <summary>The earliest due first.</summary>
    public List<OpenOrder> OpenOrders() => _open.ConvertAll(inbound => OpenOrder.Of(inbound, StateOf(inbound)));

    public IEnumerable<string> Warnings()
    {
        var superseded = _ledger.Shelves.Select(shelf => shelf.Number).Where(number => number != _component.Component);
        var usable = superseded
            .Distinct()
            .Select(number => $"The stock of {number}, which this part replaces, is counted as usable.");
        string?[] remarks = [.. usable, _ledger.RemarkOnCounts];

        return [.. remarks.OfType<string>(), .. CountWarnings(), .. OrderWarnings()];
    }

    private static double OnHand(IEnumerable<Shelf> shelves) =>
        Math.Max(shelves.Sum(shelf => shelf.Book), shelves.Sum(shelf => shelf.Floor));

    /// <summary>A fraction of a unit meets no demand for a whole one.</summary>
    private static int Whole(double spares) => Supply.Capped((long)Math.Floor(spares + Inbound.Rounding));

    private OrderState StateOf(Inbound inbound)
    {
        if (_ledger.IsOverdue(inbound))
        {
            var lastVouchedFor = Math.Max(inbound.DueDay, inbound.ListedDay);
            return _ledger.Today - lastVouchedFor > Horizon ? OrderState.GivenUp : OrderState.Late;
        }

        return inbound.Arrived > 0 ? OrderState.PartlyReceived : OrderState.Open;
    }

    private Supply SupplyOf(double onHand, IEnumerable<Inbound> inbounds)
    {
        var arrivals = inbounds
            .Where(inbound => StateOf(inbound) != OrderState.GivenUp)
            .Select(inbound => new StockArrival(DaysUntil(inbound), Whole(inbound.Open)));

        return new Supply(
            Whole(onHand),
            [.. arrivals.OrderBy(arrival => arrival.Day).ThenBy(arrival => arrival.Quantity)]
        );
    }

    /// <summary>An overdue order is expected no sooner than a new one.</summary>
    private double DaysUntil(Inbound inbound)
    {
        if (_ledger.IsOverdue(inbound))
        {
            return _leadTimeDays;
        }

        var due = Math.Max(0, Days.Of(inbound.DueAt) - _ledger.Today);
        var sent = inbound.Order?.At ?? inbound.Transfer?.At;
        var hasUsualTerm =
            inbound.Transfer is not null || (inbound.DueAt - sent)?.TotalDays <= _component.LeadTimeDays + 1;
        if (!hasUsualTerm)
        {
            return due;
        }

        // It comes as late as orders do. No new order could come sooner, however far the data lag behind it.
        var usualDelay = inbound.Order is null ? 0 : Math.Max(0, _leadTimeDays - _component.LeadTimeDays);
        return Math.Min(due + usualDelay, Horizon);
    }

    private IEnumerable<string> CountWarnings()
    {
        var counts = _ledger.Shelves.Select(shelf => shelf.Stocktake).OfType<Stocktake>().ToList();
        if (IsKnown && counts.Count == 0)
        {
            yield return "There is no stock count, so the stock is reckoned from the deliveries of placed plans.";
        }

        if (counts.Find(count => count.Bins.Count > 1) is { } binned)
        {
            yield return $"{binned.Bins.Count} counts of {binned.At:yyyy-MM-dd} are added up as bins. "
                + "To correct a count, send it again under its id with a higher revision.";
        }

        var owed = -_ledger.Shelves.Sum(shelf => shelf.Floor);
        if (owed > 0)
        {
            yield return $"A stock count is below zero, which is taken as a backorder of {owed:0.###}.";
        }

        var places = _ledger.Shelves.GroupBy(shelf => shelf.Depot).ToList();
        var isOverdrawn =
            (IsKnown && _ledger.TakenElsewhere > Math.Max(0, places.Sum(OnHand)))
            || places.Exists(place => place.Sum(shelf => shelf.Floor - shelf.Book) > Inbound.Rounding);
        var staleBefore = _asOfDay - Math.Max(FreshCountDays, _component.ReviewDays);
        var keepsReceipts = _ledger.Inbounds.Any(inbound => inbound.Receipts.Count > 0);
        if (isOverdrawn)
        {
            yield return "More spares were taken since the stock count than it held, so a delivery is not on record; "
                + "send a new count.";
        }
        else if (!keepsReceipts && counts.MinBy(count => count.At) is { } oldest && Days.Of(oldest.At) < staleBefore)
        {
            yield return $"A stock count dates from {oldest.At:yyyy-MM-dd}; "
                + "the spares taken since are deducted, but only deliveries with a receipt are added.";
        }
    }

    private IEnumerable<string> OrderWarnings()
    {
        foreach (var orders in _open.Where(_ledger.IsOverdue).GroupBy(StateOf).OrderBy(orders => orders.Key))
        {
            var treatment =
                orders.Key == OrderState.GivenUp ? "is not counted" : "is expected no sooner than a new order";
            yield return $"A delivery of {orders.Sum(order => order.Open):0.###} is overdue since "
                + $"{orders.Min(order => order.DueAt):yyyy-MM-dd}, and {treatment}. "
                + "Send its receipt or a new count if it has come, or its new date.";
        }
    }
}
