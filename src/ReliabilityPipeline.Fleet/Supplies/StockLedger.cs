using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>
/// One component's stock at every place, from a replay of its counts, spares taken, receipts and transfers by date.
/// </summary>
/// <remarks>
/// A component's history enters. Its shelves and what is on its way to them leave, and everything that shows or plans
/// stock reads them here. A count corrects its shelf, and ends an order only by listing the orders or by holding its
/// spares. No spare is both on a shelf and on order.
/// </remarks>
internal sealed class StockLedger
{
    /// <summary>How a transfer names the stock that is counted at no depot.</summary>
    public const string NoDepot = "no depot";

    private readonly SupplyRecords _supply;
    private readonly OrderBook _book;
    private readonly List<Stocktake> _counts;
    private readonly List<Shelf> _shelves = [];
    private readonly HashSet<string?> _usedAt;

    /// <param name="unrecorded">Movements to allow for beside those on record.</param>
    public StockLedger(ComponentHistory history, IEnumerable<Withdrawal>? unrecorded = null)
    {
        var fleet = history.Fleet;
        _supply = fleet.Supply;
        List<T> Records<T>()
            where T : FieldRecord =>
            [.. history.Family.Numbers.SelectMany(fleet.RecordsOf<T>).Where(record => _supply.Counts(record))];

        var bins = Records<StockRecord>().GroupBy(bin => (bin.Component, bin.Depot, bin.At));
        _counts =
        [
            .. bins.Select(count => new Stocktake([.. count])).OrderBy(count => count.Depot, StringComparer.Ordinal),
        ];
        Today = _counts.Select(count => Days.Of(count.At)).Append(fleet.AsOfDay).Max();

        var orders = Renumbering.Merged(
            Records<OrderRecord>().ConvertAll(order => InboundOf(order, history.Component))
        );
        _book = new OrderBook(
            orders.Concat(Records<TransferRecord>().Select(InboundOf)),
            history.Component.LeadTimeDays
        );

        var receipts = Records<ReceiptRecord>();
        var hasShelves = _counts.Count > 0 || receipts.Count > 0;
        List<Withdrawal> withdrawals = hasShelves ? [.. Withdrawal.Of(history), .. unrecorded ?? []] : [];
        var garages = fleet.Shared.Of(nameof(StockLedger), () =>
            fleet.Vehicles.Select(vehicle => vehicle.Record.Depot).ToHashSet()
        );
        _usedAt = [.. garages, .. withdrawals.Select(withdrawal => withdrawal.Depot)];

        // Entries of one moment keep the order in which they are listed.
        foreach (var entry in Entries(receipts, withdrawals).OrderBy(entry => entry.Day).ToList())
        {
            entry.Apply();
        }

        Close();
    }

    /// <summary>The data's day, or that of a newer count.</summary>
    public double Today { get; }

    public IReadOnlyList<Shelf> Shelves => _shelves;

    /// <summary>Open or not.</summary>
    public IReadOnlyList<Inbound> Inbounds => _book.All;

    /// <summary>Spares taken since the newest count where nothing is counted. They come off no depot's stock.</summary>
    public double TakenElsewhere { get; private set; }

    /// <summary>How the newest counts with and without a depot were put together, if that needs saying.</summary>
    public string? RemarkOnCounts { get; private set; }

    public bool IsOverdue(Inbound inbound) => inbound.DueDay < Math.Floor(Today);

    private static string? PlaceOf(string name) => name == NoDepot ? null : name;

    private static Inbound InboundOf(OrderRecord order, ComponentRecord terms) =>
        new(order.Component, order.Depot, order.Quantity, order.DueAt ?? order.At.AddDays(terms.LeadTimeDays))
        {
            Order = order,
        };

    private Inbound InboundOf(TransferRecord transfer)
    {
        var arrival = transfer.ArrivesAt ?? transfer.At.AddDays(_supply.RouteTo(transfer.To)?.TransferDays ?? 0);
        return new Inbound(transfer.Component, PlaceOf(transfer.To), transfer.Quantity, arrival)
        {
            Transfer = transfer,
        };
    }

    private IEnumerable<Entry> Entries(List<ReceiptRecord> receipts, List<Withdrawal> withdrawals)
    {
        var ofTransfers = _book.All.Where(inbound => inbound.Transfer is not null).ToList();
        var counts = _counts.GroupBy(count => (count.Number, count.At));
        return
        [
            .. receipts
                .Where(receipt => !MayFollowCount(receipt))
                .Select(receipt => new Entry(Days.Of(receipt.At), () => Receive(receipt))),
            .. ofTransfers.Where(inbound => inbound.Transfer!.Plan is null).SelectMany(EntriesOf),
            .. withdrawals.Select(taken => new Entry(taken.Day, () => Take(taken))),
            .. counts.Select(ofMoment => new Entry(ofMoment.First().Day, () => Recount([.. ofMoment]))),
            .. ofTransfers.Where(inbound => inbound.Transfer!.Plan is not null).SelectMany(EntriesOf),
            .. receipts
                .Where(MayFollowCount)
                .Select(receipt => new Entry(Stocktake.EndOf(receipt.At), () => Receive(receipt))),
        ];
    }

    /// <summary>
    /// What a plan places comes after the day's count, and so does its receipt. Any other order may be received in the
    /// afternoon of a count with a bare date. The count's rise above an earlier one then tells whether it holds those spares.
    /// </summary>
    private bool MayFollowCount(ReceiptRecord receipt)
    {
        var day = receipt.At.Date;
        if (!_counts.Exists(count => count.At == day))
        {
            return false;
        }

        var isOfAfternoon = receipt.Order is not null && receipt.At != day && _counts.Exists(count => count.At < day);
        return isOfAfternoon || _book.IsOfThatDaysPlan(receipt);
    }

    /// <summary>A transfer needs no receipt: it arrives when it is due.</summary>
    private IEnumerable<Entry> EntriesOf(Inbound inbound)
    {
        var transfer = inbound.Transfer!;
        var leaves = transfer.Plan is null ? Days.Of(transfer.At) : Stocktake.EndOf(transfer.At);
        yield return new Entry(leaves, () =>
            Take(new Withdrawal(leaves, transfer.Quantity, inbound.Number, PlaceOf(transfer.From)))
        );

        if (inbound.DueDay <= Math.Max(Today, Days.Of(transfer.At)))
        {
            yield return new Entry(Math.Max(leaves, Days.Of(inbound.DueAt)), () => Arrive(inbound));
        }
    }

    private void Arrive(Inbound transfer)
    {
        ShelfToFill(transfer.Number, transfer.Depot, mayBeFirst: false)?.Add(transfer.Open);
        transfer.ShowIn(transfer.DueAt, transfer.Open);
    }

    private void Receive(ReceiptRecord receipt)
    {
        var (order, toShelf) = _book.Receive(receipt);

        // A plan took the uncounted stock as none. Any other history of receipts says nothing of what is left.
        var isOfPlan = order is { Order: not null, Plan: not null };
        ShelfToFill(receipt.Component, receipt.Depot ?? order?.Depot, mayBeFirst: isOfPlan)?.Add(toShelf);
    }

    private Shelf? ShelfToFill(string number, string? depot, bool mayBeFirst)
    {
        if (_shelves.Count == 0 && !mayBeFirst)
        {
            return null;
        }

        var places = _shelves.Select(shelf => shelf.Depot).Distinct().ToList();
        var place = places switch
        {
            [null] => null,
            [var only] when depot is null => only,
            _ => depot ?? _supply.OnlyCentre,
        };

        if (ShelfAt(number, place) is not { } shelf)
        {
            shelf = new Shelf(number, place, count: null);
            _shelves.Add(shelf);
        }

        return shelf;
    }

    private Shelf? ShelfAt(string number, string? depot) =>
        _shelves.Find(shelf => shelf.Depot == depot && shelf.Number == number);

    private void Take(Withdrawal taken)
    {
        var own = ShelfAt(taken.Number, taken.Depot) ?? ShelfAt(taken.Number, depot: null);
        if (
            own is null
            && _counts.Exists(count =>
                count.Number == taken.Number && count.Depot == taken.Depot && count.Day >= taken.Day
            )
        )
        {
            // Its own first count is still to come, and will show it.
            return;
        }

        own ??= _shelves.FindLast(shelf => shelf.Depot == taken.Depot);
        var lacking = own is null ? taken.Quantity : taken.Quantity - Math.Max(0, OnBookAt(own.Depot));
        var drawn = lacking > 0 && !AwaitsDueOrder(taken) ? DrawOnStore(taken.Depot, lacking) : 0;
        if (own is null)
        {
            TakenElsewhere += taken.Quantity - drawn;
        }
        else
        {
            own.Take(taken.Quantity - drawn);
        }
    }

    private double OnBookAt(string? depot) => _shelves.Where(shelf => shelf.Depot == depot).Sum(shelf => shelf.Book);

    private bool AwaitsDueOrder(Withdrawal taken) =>
        _book.All.Any(inbound => inbound.Depot == taken.Depot && inbound.Open > 0 && inbound.DueDay <= taken.Day);

    /// <summary>
    /// Spares that a depot cannot have had came from its central store or, where none is declared, from a place that
    /// holds stock and uses none. Returns how many that store could give.
    /// </summary>
    private double DrawOnStore(string? depot, double wanted, Func<Shelf, bool>? mayGive = null)
    {
        var centre = depot is null ? _supply.OnlyCentre : _supply.RouteTo(depot)?.Centre;
        bool IsStore(Shelf shelf) => centre is null ? !_usedAt.Contains(shelf.Depot) : shelf.Depot == centre;

        var stores = _shelves.Where(shelf =>
            shelf.Depot != depot && IsStore(shelf) && (mayGive?.Invoke(shelf) ?? true)
        );
        var fullest = stores.MaxBy(shelf => shelf.Book);
        var drawn = Math.Clamp(fullest?.Book ?? 0, 0, wanted);
        fullest?.Take(drawn);
        return drawn;
    }

    /// <param name="counts">Of one part number and one time.</param>
    private void Recount(List<Stocktake> counts)
    {
        var (number, at) = (counts[0].Number, counts[0].At);
        var before = _shelves.FindAll(shelf => shelf.Number == number);
        _shelves.RemoveAll(shelf => shelf.Number == number && counts.Exists(count => count.Depot == shelf.Depot));
        _shelves.AddRange(counts.Select(count => new Shelf(number, count.Depot, count)));
        SettleTotalAgainstDepots(number);

        var replaced = before.FindAll(shelf => !_shelves.Contains(shelf));
        if (replaced.Count > 0)
        {
            ExplainRises([.. counts.Where(IsInForce)], replaced);
        }

        _book.SettleStated(at);
        TakenElsewhere = 0;

        var isWholeFleet = !_shelves.Exists(shelf => shelf.Number == number && shelf.Depot is not null);
        var replacesTotal = replaced.Exists(shelf => shelf.Depot is null) && ShelfAt(number, depot: null) is null;
        var listing = counts.FindAll(count => count.Orders is not null);
        var depotsList = listing.Exists(count => count.Depot is not null);
        foreach (var count in listing.Where(count => IsInForce(count) || !depotsList))
        {
            _book.Relist(count, inbound =>
                isWholeFleet
                || inbound.Depot == count.Depot
                || (replacesTotal && inbound is { IsListed: true, Depot: null })
            );
        }
    }

    private bool IsInForce(Stocktake count) => _shelves.Exists(shelf => ReferenceEquals(shelf.Stocktake, count));

    /// <summary>A count without a depot is the whole fleet's, so it and the depots' counts replace each other.</summary>
    private void SettleTotalAgainstDepots(string number)
    {
        RemarkOnCounts = null;
        var depots = _shelves.FindAll(shelf => shelf.Number == number && shelf.Depot is not null);
        if (ShelfAt(number, depot: null) is not { } total || depots.Count == 0)
        {
            return;
        }

        var totalAt = total.Stocktake?.At.Date ?? DateTime.MinValue;
        var older = depots.FindAll(depot => (depot.Stocktake?.At.Date ?? DateTime.MinValue) < totalAt);
        var others = depots.Except(older).ToList();
        _shelves.RemoveAll(older.Contains);
        if (others.Count == 0)
        {
            RemarkOnCounts =
                $"The count of {totalAt:yyyy-MM-dd} names no depot, so it replaces the depots' older counts.";
        }
        else if (
            total.Stocktake is null
            || others.Exists(depot => depot.Stocktake?.At.Date > totalAt)
            || total.Stocktake.Usable == others.Sum(depot => depot.Stocktake?.Usable)
        )
        {
            _shelves.Remove(total);
        }
        else if (total.Stocktake.Usable != 0)
        {
            RemarkOnCounts =
                $"The count of {total.Stocktake.Usable} on {totalAt:yyyy-MM-dd} names no depot and is not the depots' total, "
                + "so it is added to theirs.";
        }
    }

    /// <summary>More on the shelves than the ledger had is a delivery that has no receipt, or a move with no record.</summary>
    private void ExplainRises(List<Stocktake> counts, List<Shelf> replaced)
    {
        if (counts.Count == 0)
        {
            return;
        }

        var (number, at) = (counts[0].Number, counts[0].At);
        var risen = new Dictionary<Stocktake, double>();
        var netRise = -replaced.Sum(shelf => shelf.Book);
        var countsAreShared = replaced.Exists(shelf => !counts.Exists(count => count.Depot == shelf.Depot));
        foreach (var count in counts)
        {
            // A place that is counted for the first time has not risen.
            var earlier = replaced.Find(shelf => shelf.Depot == count.Depot);
            netRise += earlier is not null || countsAreShared ? count.Usable : 0;

            var rise = earlier is null ? 0 : Math.Max(0, count.Usable - earlier.Book);
            risen[count] = _book.Explain(rise, at, inbound => inbound.Number == number && inbound.Depot == count.Depot);
            netRise -= rise - risen[count];
        }

        // A central store may have passed its delivery on already, so the places' rises also count together.
        bool MayHoldIt(Inbound inbound) =>
            inbound.Depot is null || counts.Exists(count => count.Depot is null || count.Depot == inbound.Depot);
        netRise = _book.Explain(netRise, at, inbound => inbound.Number == number && MayHoldIt(inbound));

        foreach (
            var (count, rise) in risen.Where(place => place.Key.Depot is not null && _usedAt.Contains(place.Key.Depot))
        )
        {
            netRise -= DrawOnStore(count.Depot, Math.Clamp(netRise, 0, rise), store =>
                !(store.Stocktake?.At.Date >= at.Date)
            );
        }
    }

    /// <summary>Spares taken beyond a place's stock came from a delivery, and so off an overdue order.</summary>
    private void Close()
    {
        foreach (var place in _shelves.GroupBy(shelf => shelf.Depot))
        {
            var overdrawn = place.Sum(shelf => shelf.Floor - shelf.Book);
            var overdue = _book.All.Where(inbound =>
                IsOverdue(inbound) && (inbound.Depot ?? place.Key) == (place.Key ?? inbound.Depot)
            );
            foreach (var order in overdue.OrderBy(order => order.DueAt))
            {
                var used = Math.Clamp(overdrawn, 0, order.Open);
                order.Arrived += used;
                overdrawn -= used;
            }
        }

        foreach (var inbound in _book.All.Where(inbound => inbound.Order is not null))
        {
            var stated = (inbound.Order!.Received ?? 0) + inbound.AgainstStated().Since;
            var unseen = Math.Max(0, Math.Min(stated, inbound.Quantity) - inbound.Arrived);
            inbound.Arrived += unseen;

            // What a count's list no longer had is what the order says it has received.
            inbound.Dropped = Math.Max(0, inbound.Dropped - unseen);
            inbound.Dropped += _supply.IsClosed(inbound.Order) ? inbound.Open : 0;
        }
    }

    private sealed record Entry(double Day, Action Apply);
}
