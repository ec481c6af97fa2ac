using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>Takes a component's forecast through its position to the decision in force.</summary>
internal sealed class AnswerBuilder
{
    private readonly ComponentHistory _history;
    private readonly ComponentForecast _forecast;
    private readonly RepairShop _shop;
    private readonly Inventory _inventory;

    public AnswerBuilder(ComponentHistory history, ComponentForecast forecast)
    {
        _history = history;
        _forecast = forecast;
        _shop = RepairShop.Of(history);
        _inventory = new Inventory(history, forecast.Options.LeadTime?.Days, _shop.Returns());
    }

    /// <summary>A part with no forecast still has its open orders.</summary>
    public static StockAnswer WithoutForecast(ComponentHistory history)
    {
        var isSuperseded = history.Fleet.SuccessorOf(history.Component.Component) is not null;
        return new StockAnswer
        {
            Position = isSuperseded ? null : PositionBuilder.Unknown(history, new Inventory(history)),
        };
    }

    public StockAnswer Build(AimedLevels? aimed)
    {
        PartPosition computed;
        try
        {
            computed = new PositionBuilder(_history, _forecast, _inventory, _shop).Build();
        }
        catch (InvalidInputException tooLarge)
        {
            // A last-time buy that is too large to compute must not take the forecast down with it.
            return WithoutForecast(_history) with
            {
                Level = _forecast.Report.StockLevel,
                Warnings = [$"No order can be worked out: {tooLarge.Message}."],
            };
        }

        var overrides = new LevelOverrides(_history);
        var part = Following(aimed, overrides.ApplyTo(computed));
        string[] onAim =
            part.StoreAim is not null && aimed?.Problem is { } problem
                ? [$"The store's aim is not followed, and every part has its own service level: {problem}."]
                : [];

        return AnswerFor(part) with
        {
            Warnings = [.. _inventory.Warnings(), .. overrides.WarningsOn(part), .. onAim],
        };
    }

    /// <summary>Levels that were worked out for other sites are passed over.</summary>
    private static PartPosition Following(AimedLevels? aimed, PartPosition part)
    {
        var fits =
            aimed?.Levels.Select(level => level.Depot).SequenceEqual(part.Sites.Select(site => site.Depot)) is true;
        if (!fits || part.StoreAim is null || part.Overrides.Count > 0)
        {
            return part;
        }

        return part with
        {
            Sites = [.. part.Sites.Zip(aimed!.Levels, (site, level) => site with { Aimed = level.Level })],
        };
    }

    private StockAnswer AnswerFor(PartPosition part)
    {
        var outlook = new StockOutlook(_forecast, part, _inventory, _shop);
        var decision = Decision.InForce(new PartOptions(part));
        var places = Places(part)
            .ToDictionary(
                depot => depot,
                depot => _inventory.IsKnownAt(depot.Depot) ? outlook.At(depot) : (RunningOut?)null
            );

        // Where depots share one stock, no depot runs out before the fleet does.
        var apart = places
            .Where(place => place.Key.Depot is not null && SiteAt(part, place.Key) is not null)
            .Select(place => place.Value);
        List<RunningOut> risks = [outlook.OfFleet, .. apart.OfType<RunningOut>()];
        var risk = risks.Max(place => place.Chance);

        Site WithRisk(Site site) =>
            site with
            {
                Risk = places.FirstOrDefault(place => place.Key.Depot == site.Depot).Value?.Chance,
            };

        var isSet = part.Sites.Any(site => (site.Override ?? site.Aimed) is not null);
        long[] levels = [.. part.Sites.Select(site => site.LevelInForce)];
        var supply = _inventory.OfFleet();
        var onOrder = supply.OnOrderBy(double.PositiveInfinity);
        var action = new StockAction(
            supply.OnHand,
            onOrder,
            Supply.Capped(decision.Order.Quantity),
            risk,
            risks.Min(place => place.Day)
        );

        return new StockAnswer
        {
            Level = isSet ? Supply.Capped(Math.Max(0, levels.Sum())) : _forecast.Report.StockLevel,
            Action = _inventory.IsKnown ? action : null,
            OnOrder = onOrder,
            DueLater = Supply.Capped(part.DueLater),
            Depots =
            [
                .. places
                    .Where(place => place.Key.Depot is not null)
                    .Select(place => DepotStockOf(place.Key, place.Value, decision)),
            ],
            Transfers = decision.Shipments.Transfers,
            Overrides = part.Overrides,
            Reason = _inventory.IsKnown ? decision.Reason : null,
            AcceptedRisk = isSet ? IStockModel.Of(part).Holding(levels).ChanceOfRunningOut : 0,
            IncurableRisk = _inventory.IsKnown ? outlook.ChanceDespiteOrder() : 0,
            Position = part with { Risk = risk, Sites = [.. part.Sites.Select(WithRisk)] },
        };
    }

    private static Site? SiteAt(PartPosition part, DepotDemand depot) =>
        part.Sites.FirstOrDefault(site => site.Depot == depot.Depot);

    /// <summary>The depots with demand, and then the stores with none.</summary>
    private IEnumerable<DepotDemand> Places(PartPosition part)
    {
        var used = _forecast.Demand.Depots;
        var stores = part.Sites.Select(site => site.Depot).Except(used.Select(depot => depot.Depot));
        return used.Concat(stores.OfType<string>().Select(store => new DepotDemand(store, DemandDistribution.None, 0)));
    }

    private DepotStock DepotStockOf(DepotDemand depot, RunningOut? risk, Decision decision)
    {
        var index = decision.Part.Sites.ToList().FindIndex(site => site.Depot == depot.Depot);
        var supply = _inventory.At(depot.Depot);
        var isKnown = risk is not null;
        var level =
            index >= 0
                ? decision.Part.Sites[index].LevelInForce
                : depot.Demand.Quantile(_forecast.Options.ServiceLevel);

        return new DepotStock(
            depot.Depot!,
            Supply.Capped(Math.Max(0, level)),
            depot.Demand.Mean,
            depot.AwaitingSpare,
            isKnown ? supply.OnHand : null,
            isKnown || supply.Arrivals.Count > 0 ? supply.OnOrderBy(double.PositiveInfinity) : null,
            index >= 0 && _inventory.IsKnown ? Supply.Capped(decision.Shipments.Bought[index]) : null,
            risk?.Chance,
            StockAdvice.StockOutTime(_history, risk?.Day)
        );
    }
}
