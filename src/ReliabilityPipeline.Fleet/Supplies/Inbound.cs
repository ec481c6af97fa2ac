using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Supplies;

/// <summary>Spares on their way to a shelf: an order, one that a count listed, or a transfer.</summary>
internal sealed class Inbound(string number, string? depot, double quantity, DateTime dueAt)
{
    /// <summary>Sums of fractions of a unit are not exact.</summary>
    public const double Rounding = 1e-6;

    /// <summary>The part number.</summary>
    public string Number => number;

    public string? Depot => depot;

    public double Quantity => quantity;

    public DateTime DueAt { get; set; } = dueAt;

    /// <summary>Null for a transfer, and for an order that only a count lists.</summary>
    public OrderRecord? Order { get; init; }

    public TransferRecord? Transfer { get; init; }

    /// <summary>The lines of a placed plan that this order is, under the buyer's own number.</summary>
    public IReadOnlyList<OrderRecord> StandsFor { get; init; } = [];

    /// <summary>By receipts, and by what counts have shown.</summary>
    public double Arrived { get; set; }

    /// <summary>The part of <see cref="Arrived"/> that a count has shown, and no receipt yet.</summary>
    public double Unbooked { get; set; }

    /// <summary>The day of that count.</summary>
    public double CountedDay { get; set; }

    /// <summary>The part of <see cref="Arrived"/> that only the order's own figure vouches for.</summary>
    public double Settled { get; set; }

    /// <summary>The day of the last count that listed it as open.</summary>
    public double ListedDay { get; set; } = double.NegativeInfinity;

    /// <summary>What a count's list of open orders no longer has.</summary>
    public double Dropped { get; set; }

    public List<DatedQuantity> Receipts { get; } = [];

    public double Open => Quantity - Arrived - Dropped is > Rounding and var open ? open : 0;

    public bool IsListed => Order is null && Transfer is null;

    public double DueDay => Days.Of(DueAt.Date);

    /// <summary>The id of the plan that placed it, if one did.</summary>
    public string? Plan => FirstPlaced?.Plan ?? Transfer?.Plan;

    /// <summary>The data's date when it was ordered, which may be weeks before the order's own.</summary>
    public DateTime? RoundAt => FirstPlaced?.PlanAsOf ?? Order?.At;

    /// <summary>A plan's order that no list of the buyer's has shown, so their system may number it otherwise.</summary>
    public bool MayHaveOtherNumber => Order is { Plan: not null, Received: null };

    private OrderRecord? FirstPlaced => StandsFor.Count > 0 ? StandsFor[0] : Order;

    public bool IsCalled(string? name) =>
        name is not null
        && (Transfer?.Id == name || StandsFor.Append(Order).Any(order => order?.Id == name || order?.Number == name));

    /// <summary>
    /// The order's own figure holds its earliest receipts, as far as they fit into it. The others came after it.
    /// </summary>
    /// <returns>What that figure has beside those receipts, and what the receipts have beside it.</returns>
    public (double Unreceipted, double Since) AgainstStated()
    {
        var unreceipted = Order?.Received ?? 0;
        var held = 0;
        while (held < Receipts.Count && Receipts[held].Quantity <= unreceipted + Rounding)
        {
            unreceipted -= Receipts[held++].Quantity;
        }

        return (unreceipted, Receipts.Skip(held).Sum(receipt => receipt.Quantity));
    }

    /// <summary>A plan is made from the day's count, so what it places comes after that count.</summary>
    public bool WasSentBy(DateTime time)
    {
        var sent = (Order?.At ?? Transfer?.At)?.Date;
        return sent is null || sent < time.Date || (sent == time.Date && Plan is null);
    }

    /// <summary>Takes note that so much of it is on the shelf with no receipt.</summary>
    public void ShowIn(DateTime countedAt, double shown)
    {
        Arrived += shown;
        Unbooked += shown;
        CountedDay = Days.Of(countedAt);
    }
}

/// <summary>One receipt's share of an order.</summary>
internal readonly record struct DatedQuantity(DateTime At, double Quantity);
