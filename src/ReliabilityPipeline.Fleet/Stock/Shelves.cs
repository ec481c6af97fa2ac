using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Issues;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>Holds a component's stock counts against its demand, for the fleet and for each depot.</summary>
internal sealed class Shelves
{
    /// <summary>A month that ends this close to the horizon would put a kink in the curve, and is left out.</summary>
    private const double NearHorizonDays = 7;

    private readonly ComponentHistory _history;
    private readonly ForecastOptions _options;
    private readonly Inventory _inventory;

    /// <summary>
    /// The fleet's cumulative demand, as a multiple of that over the horizon. Each depot's has its shape.
    /// </summary>
    private readonly List<DemandPoint> _shape;

    public Shelves(ComponentHistory history, ForecastReport forecast, ForecastOptions options)
    {
        _history = history;
        _options = options;
        _inventory = new Inventory(history);

        var toCome = Math.Max(forecast.Mean - options.AwaitingSpare, 1e-300);
        var months = (forecast.Outlook?.Months ?? [])
            .Where(month => Math.Abs(month.Day - options.Horizon) > NearHorizonDays)
            .Select(month => new DemandPoint(month.Day, (month.Mean - options.AwaitingSpare) / toCome));
        DemandPoint[] points = [new(0, 0), new(options.Horizon, 1), .. months];
        _shape = [.. points.OrderBy(point => point.Day)];
    }

    public StockAction? ActionForFleet(DemandDistribution demand) =>
        Action(_inventory.OfFleet(), demand, _options.AwaitingSpare);

    public List<DepotStock> ByDepot(IDemandEngine engine, FleetState fleet, IssueForecast? issues)
    {
        var depots = fleet
            .Vehicles.Where(group => group.Depot is not null)
            .GroupBy(group => group.Depot!)
            .OrderBy(depot => depot.Key, StringComparer.Ordinal)
            .ToList();
        var ofVehicles = engine.ByVehicles([.. depots.Select(depot => depot.ToList())]);

        var demands = issues?.ByDepot(_options.Horizon) ?? [];
        foreach (var (depot, demand) in depots.Select(depot => depot.Key).Zip(ofVehicles))
        {
            demands[depot] = demands.TryGetValue(depot, out var issued) ? demand.Plus(issued) : demand;
        }

        var awaiting = _history.Fitted.ToLookup(parts => DepotOf(parts.Vehicle), parts => parts.AwaitingSpare);
        var openCodes = _history.OpenCodes.ToLookup(code => DepotOf(code.Vehicle), code => code.Chance);
        var stocks = new List<DepotStock>();
        foreach (var (depot, demand) in demands.OrderBy(pair => pair.Key, StringComparer.Ordinal))
        {
            var terms = _options with { AwaitingSpare = awaiting[depot].Sum(), OpenCodes = [.. openCodes[depot]] };
            stocks.Add(DepotStock(depot, terms.WithSparesDue(demand), terms.AwaitingSpare));
        }

        return stocks;
    }

    public IEnumerable<string> Warnings() => _inventory.Warnings();

    private string? DepotOf(int vehicle) => _history.Fleet.Vehicles[vehicle].Record.Depot;

    private DepotStock DepotStock(string depot, DemandDistribution demand, int awaiting)
    {
        var action = Action(_inventory.At(depot), demand, awaiting);
        return new DepotStock(
            depot,
            demand.Quantile(_options.ServiceLevel),
            demand.Mean,
            awaiting,
            action?.OnHand,
            action?.OnOrder,
            action?.OrderQuantity,
            action?.StockOutProbability,
            StockPlan.StockOutTime(_history, action)
        );
    }

    private StockAction? Action(Supply? supply, DemandDistribution demand, int awaiting)
    {
        var toCome = demand.Mean - awaiting;
        var expected = _shape.ConvertAll(point => point with { Mean = awaiting + point.Mean * toCome });
        return supply?.Act(demand, _options.ServiceLevel, _options.Horizon, expected);
    }
}
