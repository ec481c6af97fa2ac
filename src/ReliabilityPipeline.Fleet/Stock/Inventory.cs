using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// A component's stock today: the counts that hold, less the spares taken since, and the open orders.
/// </summary>
internal sealed class Inventory
{
    /// <summary>However short the review period, a count of last week is not stale.</summary>
    private const double FreshCountDays = 7;

    private readonly ComponentRecord _component;
    private readonly double _asOfDay;
    private readonly List<Shelf> _shelves = [];
    private readonly List<string> _remarksOnCounts = [];

    /// <summary>The spares that each shelf has given since its count.</summary>
    private readonly Dictionary<Shelf, long> _taken = [];

    /// <summary>Spares taken where nothing is counted. They come off the fleet's stock, but no depot's.</summary>
    private readonly long _takenElsewhere;

    /// <param name="unrecorded">Movements to allow for beside those on record.</param>
    public Inventory(ComponentHistory history, IEnumerable<Withdrawal>? unrecorded = null)
    {
        _component = history.Component;
        _asOfDay = history.Fleet.AsOfDay;
        foreach (var number in history.Family.Numbers)
        {
            _shelves.AddRange(WithoutReplaced(Shelf.NewestOf(history.Fleet.RecordsOf<StockRecord>(number))));
        }

        if (_shelves.MaxBy(shelf => shelf.At) is not { } newest)
        {
            return;
        }

        foreach (var withdrawal in Withdrawal.Of(history).Concat(unrecorded ?? []))
        {
            var source = SourceOf(withdrawal);
            if (source is null)
            {
                _takenElsewhere += newest.WasCountedBefore(withdrawal.Day) ? (long)withdrawal.Quantity : 0;
            }
            else if (source.WasCountedBefore(withdrawal.Day))
            {
                _taken[source] = _taken.GetValueOrDefault(source) + (long)withdrawal.Quantity;
            }
        }
    }

    /// <summary>Those that have a count, with null for a count that names none.</summary>
    public IEnumerable<string?> Depots => _shelves.Select(shelf => shelf.Depot).Distinct();

    /// <summary>Null without a count.</summary>
    public Supply? OfFleet()
    {
        if (_shelves.Count == 0)
        {
            return null;
        }

        var depots = _shelves.GroupBy(shelf => shelf.Depot).Select(depot => BalanceOf([.. depot])).ToList();
        var total = new Balance(depots.Sum(depot => depot.OnHand), [.. depots.SelectMany(depot => depot.Orders)]);
        return SupplyOf(total.Less(_takenElsewhere));
    }

    /// <summary>Null if the depot has no count.</summary>
    public Supply? At(string? depot)
    {
        var shelves = _shelves.FindAll(shelf => shelf.Depot == depot);
        return shelves.Count == 0 ? null : SupplyOf(BalanceOf(shelves));
    }

    public IEnumerable<string> Warnings()
    {
        var superseded = _shelves.Select(shelf => shelf.Number).Where(number => number != _component.Component);
        var usable = superseded
            .Distinct()
            .Select(number => $"The stock of {number}, which this part replaces, is counted as usable.");
        return [.. usable, .. _remarksOnCounts, .. CountWarnings(), .. OrderWarnings()];
    }

    /// <summary>
    /// A count without a depot is the whole fleet's, so it and the depots' counts replace each other.
    /// </summary>
    private List<Shelf> WithoutReplaced(List<Shelf> shelves)
    {
        var depots = shelves.FindAll(shelf => shelf.Depot is not null);
        if (shelves.Find(shelf => shelf.Depot is null) is not { } total || depots.Count == 0)
        {
            return shelves;
        }

        var depotsAt = depots.Max(depot => depot.At);
        if (total.At.Date > depotsAt.Date)
        {
            _remarksOnCounts.Add(
                $"The count of {total.At:yyyy-MM-dd} names no depot, so it replaces the depots' older counts."
            );
            return [total];
        }

        var notOlder = depots.FindAll(depot => depot.At.Date >= total.At.Date);
        if (total.At.Date < depotsAt.Date || total.Counted == notOlder.Sum(depot => depot.Counted))
        {
            return notOlder;
        }

        _remarksOnCounts.Add(
            $"The count of {total.Counted} on {total.At:yyyy-MM-dd} names no depot and is not the depots' total, "
                + "so it is added to theirs."
        );
        return shelves;
    }

    /// <summary>
    /// The shelf at the same depot, or else at none; of the same part number if that is counted there.
    /// </summary>
    private Shelf? SourceOf(Withdrawal withdrawal)
    {
        Shelf? ShelfAt(string? depot) =>
            _shelves.Find(shelf => shelf.Depot == depot && shelf.Number == withdrawal.Number);

        return ShelfAt(withdrawal.Depot)
            ?? ShelfAt(depot: null)
            ?? _shelves.Where(shelf => shelf.Depot == withdrawal.Depot).MaxBy(shelf => shelf.At);
    }

    private Balance BalanceOf(List<Shelf> shelves)
    {
        var counted = new Balance(shelves.Sum(shelf => shelf.Counted), [.. shelves.SelectMany(OpenOrders)]);
        return counted.Less(shelves.Sum(shelf => _taken.GetValueOrDefault(shelf)));
    }

    private IEnumerable<OpenOrder> OpenOrders(Shelf shelf)
    {
        // Days run from the count where that is newer than the fleet's data.
        var today = Math.Max(_asOfDay, Days.Of(shelf.At));
        foreach (var order in shelf.Orders.Where(order => order.Quantity > 0))
        {
            var due = Days.Of(order.DueAt);
            var isOverdue = Math.Floor(due) < Math.Floor(today);
            yield return new OpenOrder(order.Quantity, order.DueAt, due - today, isOverdue);
        }
    }

    /// <summary>An order that is late by more than a whole horizon may never come.</summary>
    private bool IsGivenUp(OpenOrder order) =>
        order.IsOverdue && -order.DueInDays > _component.LeadTimeDays + _component.ReviewDays;

    /// <summary>An overdue order is expected no sooner than a new one.</summary>
    private Supply SupplyOf(Balance balance)
    {
        var arrivals = balance
            .Orders.Where(order => !IsGivenUp(order))
            .Select(order => new StockArrival(
                order.IsOverdue ? _component.LeadTimeDays : Math.Max(0, order.DueInDays),
                order.Quantity
            ));
        var earliestFirst = arrivals.OrderBy(arrival => arrival.Day).ThenBy(arrival => arrival.Quantity);
        return new Supply(Supply.Capped(balance.OnHand), [.. earliestFirst]);
    }

    private IEnumerable<string> CountWarnings()
    {
        if (_shelves.Find(shelf => shelf.Bins.Count > 1) is { } binned)
        {
            yield return $"{binned.Bins.Count} counts of {binned.At:yyyy-MM-dd} are added up as bins. "
                + "To correct a count, send it again under its id with a higher revision.";
        }

        var owed = -_shelves.Sum(shelf => Math.Min(0, shelf.Counted));
        if (owed > 0)
        {
            yield return $"A stock count is below zero, which is taken as a backorder of {owed}.";
        }

        var taken = _taken.Values.Sum() + _takenElsewhere;
        var isOverdrawn =
            taken > _shelves.Sum(shelf => Math.Max(0, shelf.Counted))
            || _shelves.GroupBy(shelf => shelf.Depot).Any(IsOverdrawn);
        var staleBefore = _asOfDay - Math.Max(FreshCountDays, _component.ReviewDays);
        if (isOverdrawn)
        {
            yield return "More spares were taken since the stock count than it held, so a delivery is not on record; "
                + "send a new count.";
        }
        else if (_shelves.MinBy(shelf => shelf.At) is { } oldest && Days.Of(oldest.At) < staleBefore)
        {
            yield return $"A stock count dates from {oldest.At:yyyy-MM-dd}; "
                + "the spares taken since are deducted, but deliveries since are not known.";
        }
    }

    private bool IsOverdrawn(IEnumerable<Shelf> shelves) =>
        shelves.Sum(shelf => _taken.GetValueOrDefault(shelf) - Math.Max(0, shelf.Counted)) > 0;

    private IEnumerable<string> OrderWarnings()
    {
        var overdue = _shelves.SelectMany(OpenOrders).Where(order => order.IsOverdue);
        foreach (var orders in overdue.GroupBy(IsGivenUp).OrderBy(orders => orders.Key))
        {
            var quantity = orders.Sum(order => (long)order.Quantity);
            var since = orders.Min(order => order.DueAt);
            var treatment = orders.Key ? "is not counted" : "is expected no sooner than a new order";
            yield return $"A delivery of {quantity} is overdue since {since:yyyy-MM-dd}, and {treatment}. "
                + "Send a new count if it has come, or its new date.";
        }
    }

    private sealed record OpenOrder(int Quantity, DateTime DueAt, double DueInDays, bool IsOverdue);

    /// <param name="OnHand">Negative for spares that are owed.</param>
    private sealed record Balance(long OnHand, List<OpenOrder> Orders)
    {
        /// <summary>
        /// Spares that were taken are not owed. Any beyond the stock came from a delivery, and so off an overdue order.
        /// </summary>
        public Balance Less(long taken)
        {
            var fromShelf = Math.Min(taken, Math.Max(0, OnHand));
            var delivered = taken - fromShelf;

            var open = new List<OpenOrder>();
            foreach (var order in Orders.OrderBy(order => order.DueAt))
            {
                var used = order.IsOverdue ? (int)Math.Min(delivered, order.Quantity) : 0;
                delivered -= used;
                open.Add(order with { Quantity = order.Quantity - used });
            }

            return new Balance(OnHand - fromShelf, open);
        }
    }
}
