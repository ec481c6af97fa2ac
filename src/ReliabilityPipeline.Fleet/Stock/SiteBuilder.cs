using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>Decides at which places a component is planned, and gives each its stock and its curves.</summary>
internal sealed class SiteBuilder(
    ComponentHistory history,
    ComponentForecast forecast,
    Inventory inventory,
    RepairShop shop
)
{
    private readonly ForecastOptions _options = forecast.Options;
    private readonly SupplyRecords _supply = history.Fleet.Supply;
    private readonly double _lumpiness = DemandFlow.LumpinessOf(forecast.Report);

    /// <summary>The variance of the fleet's rate of demand ÷ its square.</summary>
    public double Doubt => FlowOf(Whole).Doubt;

    private DepotDemand Whole => new(Depot: null, forecast.Demand.OfFleet, _options.AwaitingSpare);

    private IReadOnlyList<DepotDemand> Depots => forecast.Demand.Depots;

    /// <summary>One stock for the whole fleet.</summary>
    public Site Shared() => WithStock(Buying(Whole, shop), inventory.OfFleet(), inventory.IsKnown);

    /// <summary>
    /// Null where the fleet shares one stock: it is counted as a whole, or only where nothing is used and no depot is
    /// said to draw on that place. A site that draws on a central store has no level or curves yet.
    /// </summary>
    public List<Site>? ByDepot()
    {
        var centres = Depots.Select(depot => _supply.RouteTo(depot.Depot)?.Centre).OfType<string>().ToHashSet();
        var isCountedAtDepot = Depots.Any(depot => depot.Depot is not null && inventory.IsKnownAt(depot.Depot));
        var isCountedAsWhole = inventory.IsKnownAt(depot: null) && !centres.Any(inventory.IsKnownAt);
        if (!isCountedAtDepot && (centres.Count == 0 || isCountedAsWhole))
        {
            return null;
        }

        var used = centres.Count == 1 ? WithUnplacedAt(centres.Single()) : [.. Depots];
        var stores = inventory.Places.Union(centres).Except(used.Select(depot => depot.Depot));
        var sites = new List<Site>();
        foreach (var depot in used.Concat(stores.Select(store => new DepotDemand(store, DemandDistribution.None, 0))))
        {
            var route =
                depot.Depot is { } name && centres.Contains(name)
                    ? new SupplyRoute(name, TransferDays: 0)
                    : _supply.RouteTo(depot.Depot);
            var site =
                route is not null && centres.Contains(route.Centre)
                    ? Drawing(depot, route)
                    : Buying(depot, shop.Of(depot.Depot));
            sites.Add(WithStock(site, inventory.At(depot.Depot), inventory.IsKnownAt(depot.Depot)));
        }

        var borrowed = sites.Sum(site => site.OnHand ?? 0) - inventory.OfFleet().OnHand;
        var borrower = Math.Max(0, sites.FindIndex(site => site.OnHand is null));
        sites[borrower] = sites[borrower] with { Borrowed = Math.Max(0, borrowed) };
        return sites;
    }

    /// <summary>Demand that names no depot is served by the central store itself.</summary>
    private List<DepotDemand> WithUnplacedAt(string centre) =>
        [
            .. Depots
                .GroupBy(depot => depot.Depot ?? centre)
                .Select(together => new DepotDemand(
                    together.Key,
                    together.Select(depot => depot.Demand).Aggregate((sum, demand) => sum.Plus(demand)),
                    together.Sum(depot => depot.AwaitingSpare)
                )),
        ];

    private DemandFlow FlowOf(DepotDemand depot) =>
        DemandFlow.Of(depot.Demand, depot.AwaitingSpare, _options.Horizon, _lumpiness, _options.HorizonSpread);

    private Site Buying(DepotDemand depot, RepairShop itsShop)
    {
        var need = new SpareNeed(depot.Demand, depot.AwaitingSpare, _options.Horizon, itsShop, _lumpiness);
        var leadTimeDays = Math.Min(_options.LeadTime?.Days ?? history.Component.LeadTimeDays, _options.Horizon);
        return need.ToSite(depot.Depot, leadTimeDays, _options.ServiceLevel);
    }

    private Site Drawing(DepotDemand depot, SupplyRoute route)
    {
        var flow = FlowOf(depot);
        return new Site
        {
            Depot = depot.Depot,
            SuppliedBy = route.Centre,
            TransferDays = route.TransferDays,
            Flow = flow,
            DemandPerDay = flow.PerDay,
            AwaitingSpare = depot.AwaitingSpare,
            FromRepair =
                shop.Loop.Share * shop.Of(depot.Depot).DueWithin(route.TransferDays + history.Component.ReviewDays),
            Level = 0,
            Shortages = StockCurve.NoShortage,
            Backorders = StockCurve.NoShortage,
            Unfilled = StockCurve.NoShortage,
        };
    }

    private Site WithStock(Site site, Supply supply, bool isKnown)
    {
        var inTime = supply.OnOrderBy(_options.Horizon);
        return site with
        {
            OnHand = isKnown ? supply.OnHand : null,
            OnOrder = inTime,
            DueLater = supply.OnOrderBy(double.PositiveInfinity) - inTime,
        };
    }
}
