namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>
/// What to order and move now, and what comes of it. Money is in the currency of the components' prices.
/// </summary>
public sealed record PurchasePlan
{
    public required DateTime? AsOf { get; init; }

    public required PlanAim Aim { get; init; }

    /// <summary>With this plan. Here and in the two that follow, only the parts that have a price count.</summary>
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

    public required double? UnitCost { get; init; }

    public required double? Cost { get; init; }

    /// <summary>Null without a count.</summary>
    public required long? OnHand { get; init; }

    public required long OnOrder { get; init; }

    /// <summary>The chance of running out anywhere with today's stock.</summary>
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
