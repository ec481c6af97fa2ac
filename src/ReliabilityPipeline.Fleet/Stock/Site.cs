using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>A place that serves its own demand. Its curves go by its stock on hand and on order together.</summary>
public sealed record Site
{
    /// <summary>Null for the whole fleet, or for what belongs to no depot.</summary>
    public string? Depot { get; init; }

    /// <summary>Null without a count, and then taken as none.</summary>
    public int? OnHand { get; init; }

    /// <summary>Due within the horizon.</summary>
    public int OnOrder { get; init; }

    public int DueLater { get; init; }

    /// <summary>Spares that it has taken, for want of a count of its own, from the other sites' counts.</summary>
    public int Borrowed { get; init; }

    /// <summary>Parts that have failed and are not yet replaced. The curves allow for them.</summary>
    public int AwaitingSpare { get; init; }

    /// <summary>The parts now in repair that are expected back within the horizon. The curves allow for them.</summary>
    public double FromRepair { get; init; }

    /// <summary>The stock that meets the component's service level.</summary>
    public required int Level { get; init; }

    /// <summary>The part of a central store's level that is for its depots.</summary>
    public int Reserve { get; init; }

    /// <summary>The level that the store's aim gives it. It is negative where the aim leaves spares owed.</summary>
    public long? Aimed { get; init; }

    /// <summary>The level that a planner has set.</summary>
    public long? Override { get; init; }

    /// <summary>The central store that it draws on, which for that store is itself. Null if it buys alone.</summary>
    public string? SuppliedBy { get; init; }

    public double TransferDays { get; init; }

    /// <summary>Set where it draws on a central store, as its curves then depend on that store's stock.</summary>
    public DemandFlow? Flow { get; init; }

    /// <summary>Of running out with today's stock, as its depot is published. Null leaves it to the curves.</summary>
    public double? Risk { get; init; }

    public required double DemandPerDay { get; init; }

    /// <summary>The spares expected to be missing by the horizon, or by the end of life for a last-time buy.</summary>
    public required StockCurve Shortages { get; init; }

    /// <summary>The average number of spares that are waited for, from the delivery to the horizon.</summary>
    public required StockCurve Backorders { get; init; }

    /// <summary>The share of that time's demand that finds the shelf empty.</summary>
    public required StockCurve Unfilled { get; init; }

    /// <summary>A site with nothing in stock, for a demand that is known without any records.</summary>
    /// <param name="demand">Over the component's horizon.</param>
    public static Site Of(ComponentRecord terms, DemandDistribution demand)
    {
        var shop = terms.Repairable is { } loop ? RepairShop.None with { Loop = loop } : RepairShop.None;
        var need = new SpareNeed(demand, awaiting: 0, terms.LeadTimeDays + terms.ReviewDays, shop);
        return need.ToSite(depot: null, terms.LeadTimeDays, terms.ServiceLevel);
    }

    internal long Stock => (long)(OnHand ?? 0) + OnOrder - Borrowed;

    internal long LevelInForce => Override ?? Aimed ?? Level;

    internal bool IsCentre => SuppliedBy is not null && SuppliedBy == Depot;
}
