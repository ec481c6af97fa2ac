using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>All that a purchase plan needs of one component. It is worked out and stored with each forecast.</summary>
public sealed record PartPosition
{
    public required ComponentRecord Terms { get; init; }

    public DateTime? AsOf { get; init; }

    /// <summary>Of the whole fleet, whether or not they carry the part.</summary>
    public int VehiclesInService { get; init; }

    /// <summary>The depots, or one site for the whole fleet. None if the part has no forecast.</summary>
    public required IReadOnlyList<Site> Sites { get; init; }

    /// <summary>The stock above which the rest is excess; null if that is not known.</summary>
    public int? WorthKeeping { get; init; }

    /// <summary>Null unless the part has a last order date.</summary>
    public RestOfLife? RestOfLife { get; init; }

    public IReadOnlyList<YearOfCost> Years { get; init; } = [];

    internal string Component => Terms.Component;

    /// <summary>Catalogues write 0 where the price is not known, and nothing is free.</summary>
    internal double? Price => Terms.UnitCost > 0 ? Terms.UnitCost : null;

    internal double Criticality => Terms.Criticality ?? 1;

    internal bool IsLastTimeBuy => RestOfLife?.Ordering == Ordering.LastChance;

    internal bool CanBeOrdered => RestOfLife?.Ordering != Ordering.Closed;

    /// <summary>The smallest order that the supplier takes and that holds so many spares.</summary>
    internal long Orderable(long spares)
    {
        var pack = Terms.PackSize ?? 1;
        var least = Math.Max(spares, Terms.MinOrder ?? 1);
        return spares <= 0 ? 0 : (least + pack - 1) / pack * pack;
    }
}

/// <summary>A place that serves its own demand. Its curves go by its stock on hand and on order together.</summary>
public sealed record Site
{
    /// <summary>Null for the whole fleet, or for what belongs to no depot.</summary>
    public string? Depot { get; init; }

    /// <summary>Null without a count, and then taken as none.</summary>
    public int? OnHand { get; init; }

    public int OnOrder { get; init; }

    /// <summary>Parts that have failed and are not yet replaced. The curves allow for them.</summary>
    public int AwaitingSpare { get; init; }

    /// <summary>The parts now in repair that are expected back within the horizon. The curves allow for them.</summary>
    public double FromRepair { get; init; }

    /// <summary>The stock that meets the component's service level.</summary>
    public required int Level { get; init; }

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

    internal long Stock => (long)(OnHand ?? 0) + OnOrder;
}

/// <summary>Whether a part with a last order date can still be bought.</summary>
public enum Ordering
{
    Open,
    LastChance,
    Closed,
}

/// <summary>What ends the need for a part.</summary>
public enum EndOfLife
{
    Retirement,
    Contract,

    /// <summary>Neither is known, so the usual outlook stands in.</summary>
    Assumed,
}

/// <summary>The whole fleet's need for a part until it is needed no more.</summary>
/// <param name="Stock">On hand and on order, however late the orders are due.</param>
/// <param name="Level">The stock that lasts with the component's service level.</param>
public sealed record RestOfLife(
    Ordering Ordering,
    DateTime Until,
    EndOfLife EndsBy,
    long Stock,
    int Level,
    StockCurve Shortages
);

/// <summary>One year's cost of a component, with its spread in two parts.</summary>
/// <param name="OwnVariance">From the luck of single failures, which no other part or year shares.</param>
/// <param name="SharedSd">From doubt about the rate and the usage, which other parts and years may share.</param>
public sealed record YearOfCost(double Mean, double OwnVariance, double SharedSd);
