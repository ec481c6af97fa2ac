using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>A component's demand over the horizon, and the engine that can tell it for other spans.</summary>
/// <param name="Depots">In order of their names; none if nothing names a depot.</param>
internal sealed record ComponentDemand(
    IDemandEngine Engine,
    FleetState Fleet,
    DemandDistribution OfFleet,
    IReadOnlyList<DepotDemand> Depots
)
{
    public static List<DepotDemand> ByDepot(
        ComponentHistory history,
        IDemandEngine engine,
        FleetState fleet,
        IssueForecast? issues,
        ForecastOptions options
    )
    {
        var namesDepots =
            fleet.Vehicles.Any(group => group.Depot is not null)
            || (issues is not null && history.Coverage.Issues.Depots.Any(depot => depot.Depot is not null));
        if (!namesDepots)
        {
            return [];
        }

        var vehicles = fleet
            .Vehicles.GroupBy(group => group.Depot)
            .OrderBy(depot => depot.Key, StringComparer.Ordinal)
            .ToList();
        var ofVehicles = engine.ByVehicles([.. vehicles.Select(depot => depot.ToList())]);
        var sources = vehicles
            .Zip(ofVehicles, (depot, demand) => new DepotDemand(depot.Key, demand, AwaitingSpare: 0))
            .Concat(issues?.ByDepot(options.Horizon) ?? []);

        string? DepotOf(int vehicle) => history.Fleet.Vehicles[vehicle].Record.Depot;
        var awaiting = history.Fitted.ToLookup(parts => DepotOf(parts.Vehicle), parts => parts.AwaitingSpare);
        var openCodes = history.OpenCodes.ToLookup(code => DepotOf(code.Vehicle), code => code.Chance);

        var depots = new List<DepotDemand>();
        foreach (
            var depot in sources.GroupBy(source => source.Depot).OrderBy(depot => depot.Key, StringComparer.Ordinal)
        )
        {
            var toCome = depot.Select(source => source.Demand).Aggregate((sum, demand) => sum.Plus(demand));
            var terms = options with
            {
                AwaitingSpare = awaiting[depot.Key].Sum(),
                OpenCodes = [.. openCodes[depot.Key]],
            };
            depots.Add(new DepotDemand(depot.Key, terms.UntilNextDelivery(toCome), terms.AwaitingSpare));
        }

        return depots;
    }
}
