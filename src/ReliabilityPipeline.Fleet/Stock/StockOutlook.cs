using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>When a stock is likely to run out, if nothing more is ordered or moved.</summary>
/// <param name="Day">From now, until expected demand first passes supply; null if not within the outlook.</param>
internal readonly record struct RunningOut(double Chance, double? Day);

/// <summary>Holds a component's stock against its demand over time, for the fleet and for each site.</summary>
internal sealed class StockOutlook
{
    /// <summary>A month that ends this close to the horizon would put a kink in the curve, and is left out.</summary>
    private const double NearHorizonDays = 7;

    private readonly ComponentForecast _forecast;
    private readonly PartPosition _part;
    private readonly Inventory _inventory;
    private readonly RepairShop _shop;

    /// <summary>The fleet's cumulative demand, as a multiple of that over the horizon. Each depot's has its shape.</summary>
    private readonly List<DemandPoint> _shape;

    public StockOutlook(ComponentForecast forecast, PartPosition part, Inventory inventory, RepairShop shop)
    {
        _forecast = forecast;
        _part = part;
        _inventory = inventory;
        _shop = shop;

        var toCome = Math.Max(forecast.Report.Mean - Options.AwaitingSpare, 1e-300);
        var months = (forecast.Report.Outlook?.Months ?? [])
            .Where(month => Math.Abs(month.Day - Options.Horizon) > NearHorizonDays)
            .Select(month => new DemandPoint(month.Day, (month.Mean - Options.AwaitingSpare) / toCome));
        DemandPoint[] points = [new(0, 0), new(Options.Horizon, 1), .. months];
        _shape = [.. points.OrderBy(point => point.Day)];
    }

    /// <summary>If all depots shared their spares.</summary>
    public RunningOut OfFleet =>
        _ofFleet ??= Of(
            _inventory.OfFleet(),
            new DepotDemand(null, _forecast.Demand.OfFleet, Options.AwaitingSpare),
            _shop
        );

    /// <summary>The chance that the fleet runs out even if it shares its spares, and orders plenty today.</summary>
    public double ChanceDespiteOrder()
    {
        if (!_part.CanBeOrdered || OfFleet.Chance == 0)
        {
            return OfFleet.Chance;
        }

        var supply = _inventory.OfFleet();
        var plenty = supply with
        {
            Arrivals = [.. supply.Arrivals, new StockArrival(_part.LeadTimeDays, int.MaxValue)],
        };
        var awaiting = Options.AwaitingSpare;
        var toCome = _forecast.Demand.OfFleet.Mean - awaiting;
        var expected = _shape.ConvertAll(point => point with { Mean = awaiting + point.Mean * toCome });
        return Math.Min(OfFleet.Chance, plenty.ChanceOfStockOut(_forecast.Demand.OfFleet, Options.Horizon, expected));
    }

    private ForecastOptions Options => _forecast.Options;

    private RunningOut? _ofFleet;

    /// <summary>A central store stands for the fleet, and a depot that draws on one must last until its next transfer.</summary>
    public RunningOut At(DepotDemand depot)
    {
        var site = _part.Sites.FirstOrDefault(site => site.Depot == depot.Depot);
        if (site is { IsCentre: true })
        {
            return OfFleet;
        }

        return Of(_inventory.At(depot.Depot), depot, _shop.Of(depot.Depot), site?.Flow is null ? null : site);
    }

    /// <param name="drawing">The depot's site, if it draws on a central store.</param>
    private RunningOut Of(Supply supply, DepotDemand depot, RepairShop shop, Site? drawing = null)
    {
        var awaiting = depot.AwaitingSpare;
        var toCome = depot.Demand.Mean - awaiting;
        var days = drawing is null ? Options.Horizon : drawing.TransferDays + _part.Terms.ReviewDays;
        var demand = drawing is null ? depot.Demand : drawing.Flow!.Over(days).InSteps(1).Plus(awaiting);

        double Outstanding(DemandPoint point) =>
            point.Day == 0
                ? 0
                : point.Mean * toCome * shop.DaysOutstanding(point.Day) / point.Day
                    - shop.Loop.Share * shop.DueWithin(point.Day);

        var expected = _shape.ConvertAll(point => point with { Mean = awaiting + Outstanding(point) });
        var chance =
            shop.Repairs && days > 0
                ? new SpareNeed(demand, awaiting, days, shop).Shortages().FallAt(supply.AvailableBy(days))
                : supply.ChanceOfStockOut(demand, days, expected);

        return new RunningOut(chance, supply.DayOfStockOut(expected));
    }
}
