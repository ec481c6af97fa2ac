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

    /// <summary>By receipts, and by what counts have shown.</summary>
    public double Arrived { get; set; }

    /// <summary>The part of <see cref="Arrived"/> that a count has shown, and no receipt yet.</summary>
    public double Unbooked { get; set; }

    /// <summary>The day of that count.</summary>
    public double CountedDay { get; set; }

    /// <summary>What a count's list of open orders no longer has.</summary>
    public double Dropped { get; set; }

    public List<DatedQuantity> Receipts { get; } = [];

    public double Open => Quantity - Arrived - Dropped is > Rounding and var open ? open : 0;

    public bool IsListed => Order is null && Transfer is null;

    public double DueDay => Days.Of(DueAt.Date);

    /// <summary>A plan is made from the day's count, so what it places comes after that count.</summary>
    public bool WasSentBy(DateTime time)
    {
        var sent = (Order?.At ?? Transfer?.At)?.Date;
        var isOfPlan = (Order?.Plan ?? Transfer?.Plan) is not null;
        return sent is null || sent < time.Date || (sent == time.Date && !isOfPlan);
    }

    /// <summary>Takes note that a count holds so much of it.</summary>
    public void ShowIn(DateTime countedAt, double shown)
    {
        Arrived += shown;
        Unbooked += shown;
        CountedDay = Days.Of(countedAt);
    }
}

/// <summary>One receipt's share of an order.</summary>
internal readonly record struct DatedQuantity(DateTime At, double Quantity);
