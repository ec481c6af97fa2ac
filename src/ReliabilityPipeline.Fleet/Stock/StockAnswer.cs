using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>The levels that the store's aim gives one part's sites, by depot.</summary>
/// <param name="Levels">Empty for a part that the aim does not weigh, such as one with no price.</param>
/// <param name="Problem">Why the aim cannot be followed, if it cannot.</param>
public sealed record AimedLevels(IReadOnlyList<AimedLevel> Levels, string? Problem = null);

/// <summary>One site's level under the store's aim.</summary>
public sealed record AimedLevel(string? Depot, long Level);

/// <summary>The one answer for a component: what to hold, and what to order and move now.</summary>
public sealed record StockAnswer
{
    /// <summary>The level in force. Null without a forecast.</summary>
    public int? Level { get; init; }

    /// <summary>Null where the stock is not known.</summary>
    public StockAction? Action { get; init; }

    /// <summary>All that is on its way, even where the stock is not known.</summary>
    public int OnOrder { get; init; }

    public int DueLater { get; init; }

    public IReadOnlyList<DepotStock> Depots { get; init; } = [];

    public IReadOnlyList<StockTransfer> Transfers { get; init; } = [];

    public IReadOnlyList<StockOverride> Overrides { get; init; } = [];

    public string? Reason { get; init; }

    /// <summary>The risk that the levels in force leave, where an aim or an override has set them.</summary>
    public double AcceptedRisk { get; init; }

    /// <summary>The chance of running out that no order or transfer of today can take away.</summary>
    public double IncurableRisk { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What a purchase plan needs. Null if another number supersedes the component, or it is not declared.</summary>
    [JsonIgnore]
    public PartPosition? Position { get; init; }
}
