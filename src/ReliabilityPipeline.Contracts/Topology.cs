namespace ReliabilityPipeline.Contracts;

/// <summary>The names that producers and subscribers use on the broker.</summary>
public static class Topology
{
    /// <summary>A fanout exchange that takes records as plain JSON.</summary>
    public const string RecordsExchange = "reliability.records";

    /// <summary>A topic exchange that carries events as plain JSON.</summary>
    public const string EventsExchange = "reliability.events";

    /// <summary>The routing key of <see cref="Events.ModelUpdated"/>.</summary>
    public const string ModelUpdated = "model.updated";

    /// <summary>The routing key of <see cref="Events.StockUpdated"/>.</summary>
    public const string StockUpdated = "stock.updated";

    /// <summary>The routing key of <see cref="Events.OrderPlaced"/>.</summary>
    public const string OrderPlaced = "order.placed";

    /// <summary>The routing key of an <see cref="Events.AlertEvent"/> whose cause is present.</summary>
    public const string AlertRaised = "alert.raised";

    /// <summary>The routing key of an <see cref="Events.AlertEvent"/> whose cause has ended.</summary>
    public const string AlertCleared = "alert.cleared";
}
