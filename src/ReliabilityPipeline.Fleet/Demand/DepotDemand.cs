namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>One depot's demand over the horizon, with the spares that are due already.</summary>
/// <param name="Depot">Null for the vehicles and issues that name none.</param>
internal sealed record DepotDemand(string? Depot, DemandDistribution Demand, int AwaitingSpare);
