using System.Text.Json.Serialization;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>An expected amount, and the range in which it falls with a chance of 90%.</summary>
public sealed record Estimate(double Mean, double Low, double High)
{
    internal const double LowShare = 0.05;
    internal const double HighShare = 0.95;
}

/// <summary>Some claims that are not on record yet, and what they will cost.</summary>
/// <param name="Cost">Null without a price.</param>
public sealed record Outlay(Estimate Claims, Estimate? Cost);

/// <summary>The repairs that will be made within a calendar month, such as 2026-03.</summary>
public sealed record ReserveMonth(string Month, Estimate Claims, Estimate? Cost);

/// <summary>What one part, or all together, has cost and will still cost under cover.</summary>
/// <param name="ClaimsSoFar">Without the swaps of campaigns, as is every figure here.</param>
public record WarrantyAccount(int ClaimsSoFar, double? CostSoFar)
{
    /// <summary>On the vehicles built so far, with those not yet reported. Null where there is no reserve.</summary>
    public Estimate? ClaimsToCome { get; init; }

    /// <summary>Their cost, at today's prices.</summary>
    public Estimate? Reserve { get; init; }

    /// <summary>Those of them that have happened already.</summary>
    public Outlay? NotYetReported { get; init; }
}

/// <summary>One part's line in the warranty report.</summary>
public sealed record WarrantyItem : WarrantyAccount
{
    internal WarrantyItem(WarrantyAccount account)
        : base(account) { }

    [JsonPropertyOrder(-1)]
    public required string Component { get; init; }

    /// <summary>Such as "36 months or 60,000 km"; null if its claims have no limit.</summary>
    public string? Cover { get; init; }

    public long VehiclesUnderCover { get; init; }

    public ClaimPrice? CostPerClaim { get; init; }

    public string? WhyNoReserve { get; init; }
}

/// <summary>A vehicle maker's monthly close, for one part or for all.</summary>
/// <param name="Currency">The store's; null if it has no name.</param>
/// <param name="Items">The largest reserve first.</param>
/// <param name="Months">They and the claims not yet reported add up to the total.</param>
public sealed record WarrantyReport(
    DateTime? AsOf,
    string? Currency,
    WarrantyAccount Total,
    IReadOnlyList<WarrantyItem> Items,
    IReadOnlyList<ReserveMonth> Months,
    IReadOnlyList<BuildGroup> ByBuildMonth,
    IReadOnlyList<CampaignProgress> Campaigns,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>What <see cref="ByBuildMonth"/> is split by; null if it is one group.</summary>
    public string? By { get; init; }

    /// <summary>What it can be split by.</summary>
    public IReadOnlyList<string> Splits { get; init; } = [];

    public LongerCoverPrice? LongerCover { get; init; }

    public RecallPrice? Recall { get; init; }
}
