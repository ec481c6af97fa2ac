using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;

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

    public List<DepotStock> ByDepot(IEnumerable<DepotDemand> depots) =>
        [.. depots.Where(depot => depot.Depot is not null).Select(DepotStock)];

    public IEnumerable<string> Warnings()
    {
        var component = _history.Component;
        if (component.Repairable is { Share: > 0 })
        {
            yield return "The level counts every spare taken; the purchase plan allows for those that are repaired.";
        }

        if (component.LastOrderAt is { } lastOrderAt)
        {
            yield return $"The last day to order is {lastOrderAt:yyyy-MM-dd}; the purchase plan has the last-time buy.";
        }

        foreach (var warning in _inventory.Warnings())
        {
            yield return warning;
        }
    }

    private DepotStock DepotStock(DepotDemand depot)
    {
        var action = Action(_inventory.At(depot.Depot), depot.Demand, depot.AwaitingSpare);
        return new DepotStock(
            depot.Depot!,
            depot.Demand.Quantile(_options.ServiceLevel),
            depot.Demand.Mean,
            depot.AwaitingSpare,
            action?.OnHand,
            action?.OnOrder,
            action?.OrderQuantity,
            action?.StockOutProbability,
            StockAdvice.StockOutTime(_history, action)
        );
    }

    private StockAction? Action(Supply? supply, DemandDistribution demand, int awaiting)
    {
        var toCome = demand.Mean - awaiting;
        var expected = _shape.ConvertAll(point => point with { Mean = awaiting + point.Mean * toCome });
        return supply?.Act(demand, _options.ServiceLevel, _options.Horizon, expected);
    }
}
