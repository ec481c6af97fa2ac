using System.Text.Json.Serialization;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>
/// What to order and move now, and what comes of it. Costs are in the plan's <see cref="Currency"/>.
/// </summary>
public sealed record PurchasePlan
{
    /// <summary>Changes when the advice does. A planner's edits leave it as it is.</summary>
    public required string Id { get; init; }

    public required DateTime? AsOf { get; init; }

    /// <summary>Null if it has no name.</summary>
    public required string? Currency { get; init; }

    /// <summary>Whether the plan was asked for no aim of its own, and so is what the stock levels say.</summary>
    public required bool IsInForce { get; init; }

    public required PlanAim Aim { get; init; }

    /// <summary>With this plan. A part with no price is in its service, at its level, but not in its cost.</summary>
    public required PlanOutcome Planned { get; init; }

    /// <summary>With nothing moved or bought.</summary>
    public required PlanOutcome Today { get; init; }

    /// <summary>With every part at its own service level: "95% of everything".</summary>
    public required PlanOutcome AtServiceLevels { get; init; }

    /// <summary>The service level that all priced parts have; null if theirs differ.</summary>
    public required double? ServiceLevel { get; init; }

    /// <summary>The orders to place, by supplier and then by name.</summary>
    public required IReadOnlyList<PlanItem> Items { get; init; }

    public required IReadOnlyList<SupplierTotal> Suppliers { get; init; }

    /// <summary>The most urgent first. The orders count on them.</summary>
    public required IReadOnlyList<Transfer> Transfers { get; init; }

    /// <summary>Orders that parts with no price need to reach their levels. They are in no total.</summary>
    public required IReadOnlyList<PlanItem> Unpriced { get; init; }

    /// <summary>Orders that the planner has taken out.</summary>
    public required IReadOnlyList<PlanItem> Struck { get; init; }

    /// <summary>What is on order already.</summary>
    public required IReadOnlyList<PartOnOrder> OnOrder { get; init; }

    /// <summary>The orders that differ from those of the last placed plan, the dearest change first.</summary>
    public required IReadOnlyList<OrderChange> Changes { get; init; }

    /// <summary>By component, for a later plan to be held against.</summary>
    [JsonIgnore]
    public IReadOnlyDictionary<string, OrderGrounds> Grounds { get; init; } = new Dictionary<string, OrderGrounds>();

    /// <summary>Priced parts that the plan leaves below their levels, with the most shortages first.</summary>
    public required IReadOnlyList<PartBelowLevel> AtRisk { get; init; }

    public required IReadOnlyList<LastTimeBuy> LastTimeBuys { get; init; }

    /// <summary>The most valuable first.</summary>
    public required IReadOnlyList<ExcessStock> Excess { get; init; }

    /// <summary>
    /// The best availability for each cost; the best fill rate if that is the aim or no vehicle runs.
    /// </summary>
    public required IReadOnlyList<PlanOutcome> Curve { get; init; }

    /// <summary>Null if no part has both a price and an outlook.</summary>
    public required ContractCost? Contract { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>What a set of orders costs, and the service from their delivery until the next orders arrive.</summary>
/// <param name="ExpectedShortages">The spares expected to be missing by each part's horizon, not weighted.</param>
/// <param name="FillRate">The share of demand that is met from the shelf; null without demand.</param>
/// <param name="Availability">The share of vehicles that wait for no spare; null without vehicles.</param>
public sealed record PlanOutcome(double Cost, double ExpectedShortages, double? FillRate, double? Availability);

/// <summary>One part's order.</summary>
public sealed record PlanItem
{
    public required string Component { get; init; }

    public required string? Supplier { get; init; }

    public required long OrderQuantity { get; init; }

    /// <summary>What the plan advised, where the planner has set another quantity.</summary>
    public long? Advised { get; init; }

    /// <summary>In the part's own <see cref="Currency"/>.</summary>
    public required double? UnitCost { get; init; }

    public string? Currency { get; init; }

    /// <summary>In the plan's currency; null without a price or an exchange rate.</summary>
    public required double? Cost { get; init; }

    /// <summary>The unit of issue, which the quantities are in.</summary>
    public string? Unit { get; init; }

    /// <summary>The order as the supplier counts it, such as "2 drum of 200 L"; null without a purchase unit.</summary>
    public string? Packs { get; init; }

    /// <summary>As the supplier has declared it.</summary>
    public double LeadTimeDays { get; init; }

    /// <summary>Null without a count.</summary>
    public required long? OnHand { get; init; }

    public required long OnOrder { get; init; }

    /// <summary>The chance of running out, where it is highest, with today's stock.</summary>
    public required double RiskBefore { get; init; }

    public required double RiskAfter { get; init; }

    /// <summary>With the plan.</summary>
    public required double ExpectedShortages { get; init; }

    public required string Reason { get; init; }

    /// <summary>Where the order is to go. Empty for a part that is planned for the fleet as a whole.</summary>
    public required IReadOnlyList<Delivery> Depots { get; init; }
}

/// <summary>A depot's share of an order.</summary>
/// <param name="Depot">Null for the vehicles and issues that name none.</param>
public sealed record Delivery(string? Depot, long OrderQuantity);

/// <summary>All that is ordered from one supplier, or from none that is named.</summary>
public sealed record SupplierTotal(string? Supplier, int Parts, double Cost);

/// <summary>Spares to move from a depot that has more than its level.</summary>
/// <param name="RiskBefore">The chance that the receiving depot runs out with today's stock.</param>
public sealed record Transfer(string Component, string? From, string? To, long Quantity, double RiskBefore);

/// <summary>One part's open orders together.</summary>
/// <param name="Value">Null without a price.</param>
/// <param name="Late">The part of the quantity that is overdue.</param>
public sealed record PartOnOrder(string Component, double Quantity, double? Value, DateTime FirstDueAt, double Late);

/// <summary>A part that stays below its level.</summary>
/// <param name="BelowLevel">The spares that it then lacks.</param>
public sealed record PartBelowLevel(string Component, long BelowLevel, double Risk, double ExpectedShortages);

/// <summary>A part that cannot be ordered for ever.</summary>
/// <param name="Quantity">
/// At the last chance, what the plan orders. Before it, all that is still to be bought to last until
/// <paramref name="Until"/>.
/// </param>
public sealed record LastTimeBuy(
    string Component,
    DateTime LastOrderAt,
    Ordering Ordering,
    DateTime Until,
    long Quantity,
    double? Cost,
    double ChanceOfRunningOut,
    double ExpectedLeftover
);

/// <summary>Stock beyond what a year needs at the service level, or the rest of life after a last order date.</summary>
/// <param name="Value">Null without a price.</param>
public sealed record ExcessStock(string Component, long OnHand, long Quantity, double? Value);
