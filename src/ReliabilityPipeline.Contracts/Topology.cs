namespace ReliabilityPipeline.Contracts;

/// <summary>The names that producers and subscribers use on the broker.</summary>
public static class Topology
{
    /// <summary>A fanout exchange that takes records as plain JSON.</summary>
    public const string RecordsExchange = "reliability.records";

    /// <summary>A topic exchange that carries events as plain JSON.</summary>
    public const string EventsExchange = "reliability.events";

    public const string ModelUpdated = "model.updated";
    public const string StockUpdated = "stock.updated";
    public const string AlertRaised = "alert.raised";
    public const string AlertCleared = "alert.cleared";
}
