using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Supplies;

namespace ReliabilityPipeline.Fleet.Stock;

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

    /// <summary>As it was learnt; the declared one when null.</summary>
    public LeadTime? LeadTime { get; init; }

    /// <summary>The variance of the fleet's rate of demand ÷ its square.</summary>
    public double Doubt { get; init; }

    /// <summary>Of running out with today's stock. Null leaves it to the sites' curves.</summary>
    public double? Risk { get; init; }

    /// <summary>Whether its demand is forecast from the vehicles, and not from issues alone.</summary>
    public bool GoesByVehicles { get; init; }

    public IReadOnlyList<OpenOrder> OpenOrders { get; init; } = [];

    /// <summary>The spares ordered in the present round, which a stored budget has paid for.</summary>
    public double OrderedThisRound { get; init; }

    public IReadOnlyList<StockOverride> Overrides { get; init; } = [];

    /// <summary>Null where every part has its own service level.</summary>
    public PlanAim? StoreAim { get; init; }

    /// <summary>The one in which plans are added up; null if it has no name.</summary>
    public string? StoreCurrency { get; init; }

    /// <summary>What a unit of the part's currency is worth in the store's; null without a rate.</summary>
    public double? ExchangeRate { get; init; } = 1;

    internal string Component => Terms.Component;

    internal double LeadTimeDays => LeadTime?.Days ?? Terms.LeadTimeDays;

    /// <summary>Whether some of its depots draw on a central store.</summary>
    internal bool HasEchelons => Sites.Any(site => site.SuppliedBy is not null);

    /// <summary>On hand and due within the horizon, at all sites.</summary>
    internal long Stock => Sites.Sum(site => site.Stock);

    /// <summary>Null without a count.</summary>
    internal long? OnHand =>
        Sites.Any(site => site.OnHand is not null) ? Sites.Sum(site => (long)(site.OnHand ?? 0) - site.Borrowed) : null;

    internal long DueLater => Sites.Sum(site => (long)site.DueLater);

    internal long OnOrder => Sites.Sum(site => (long)site.OnOrder) + DueLater;

    /// <summary>In its own currency. Catalogues write 0 where the price is not known, and nothing is free.</summary>
    internal double? UnitCost => Terms.UnitCost > 0 ? Terms.UnitCost : null;

    /// <summary>In the store's currency.</summary>
    internal double? Price => UnitCost * ExchangeRate;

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
