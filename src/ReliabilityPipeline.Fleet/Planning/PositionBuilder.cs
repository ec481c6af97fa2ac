using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>Works out a <see cref="PartPosition"/> from a component's forecast and its stock.</summary>
public sealed class PositionBuilder
{
    /// <summary>A last order date this near is acted on now: buying early costs little, and missing it much.</summary>
    private const double LastChanceDays = 90;

    /// <summary>Stock that will not be needed within so many months is excess.</summary>
    private const int MonthsWorthKeeping = 12;

    private readonly ComponentHistory _history;
    private readonly ComponentRecord _terms;
    private readonly ForecastOptions _options;
    private readonly RepairShop _shop;
    private readonly Inventory _inventory;

    private PositionBuilder(ComponentHistory history, ForecastOptions options)
    {
        _history = history;
        _terms = history.Component;
        _options = options;
        _shop = _terms.Repairable is { } loop
            ? new RepairShop(loop, [.. Withdrawal.Of(history)], Today)
            : RepairShop.None;
        _inventory = new Inventory(history, _shop.Returns());
    }

    private double Today => _history.Fleet.AsOfDay;

    /// <summary>What a purchase plan needs of a component. Null if another number supersedes it.</summary>
    public static PartPosition? Of(ComponentHistory history, StockAdvice advice)
    {
        if (history.Fleet.SuccessorOf(history.Component.Component) is not null)
        {
            return null;
        }

        try
        {
            return advice.Demand is null
                ? Unknown(history)
                : new PositionBuilder(history, ForecastOptions.For(history)).Build(advice.Demand, advice.Forecast!);
        }
        catch (InvalidInputException)
        {
            // A last-time buy that is too large to compute must not take the forecast down with it.
            return Unknown(history);
        }
    }

    /// <summary>For a part that has no forecast.</summary>
    internal static PartPosition Unknown(ComponentHistory history) =>
        new()
        {
            Terms = history.Component,
            AsOf = history.Fleet.AsOf,
            VehiclesInService = history.Fleet.VehiclesInService,
            Sites = [],
        };

    /// <exception cref="InvalidInputException">The demand until the end of life is too large.</exception>
    private PartPosition Build(ComponentDemand demand, ForecastReport forecast)
    {
        var restOfLife = _terms.LastOrderAt is { } lastOrderAt ? RestOfLife(demand, lastOrderAt) : null;
        var sites = Sites(demand, restOfLife);

        var inAYear = forecast.Outlook?.Months.ElementAtOrDefault(MonthsWorthKeeping - 1)?.StockLevel;
        var needed = restOfLife?.Level ?? inAYear;
        return Unknown(_history) with
        {
            Sites = sites,
            WorthKeeping = needed is null ? null : Math.Max(needed.Value, sites.Sum(site => site.Level)),
            RestOfLife = restOfLife,
            Years = [.. (forecast.Outlook?.Years ?? []).Select(CostOf)],
        };
    }

    private List<Site> Sites(ComponentDemand demand, RestOfLife? restOfLife)
    {
        // A final stock is shared by all, and so is one that is counted only where nothing is used.
        var isFinal = restOfLife is { Ordering: not Ordering.Open };
        var isByDepot = demand.Depots.Any(depot => depot.Depot is not null && _inventory.At(depot.Depot) is not null);
        if (isByDepot && !isFinal)
        {
            var stores = _inventory.Depots.Except(demand.Depots.Select(depot => depot.Depot));
            var all = demand.Depots.Concat(stores.Select(store => new DepotDemand(store, DemandDistribution.None, 0)));
            return [.. all.Select(depot => SiteOf(depot, _inventory.At(depot.Depot), _shop.Of(depot.Depot)))];
        }

        var whole = new DepotDemand(Depot: null, demand.OfFleet, _options.AwaitingSpare);
        var site = SiteOf(whole, _inventory.OfFleet(), _shop);
        if (restOfLife?.Ordering == Ordering.LastChance)
        {
            site = site with
            {
                OnOrder = Supply.Capped(restOfLife.Stock - (site.OnHand ?? 0)),
                Level = restOfLife.Level,
                Shortages = restOfLife.Shortages,
            };
        }

        return [site];
    }

    private Site SiteOf(DepotDemand depot, Supply? supply, RepairShop shop)
    {
        var need = new SpareNeed(depot.Demand, depot.AwaitingSpare, _options.Horizon, shop);
        return need.ToSite(depot.Depot, _terms.LeadTimeDays, _terms.ServiceLevel) with
        {
            OnHand = supply?.OnHand,
            OnOrder = supply?.OnOrderBy(_options.Horizon) ?? 0,
        };
    }

    private RestOfLife RestOfLife(ComponentDemand demand, DateTime lastOrderAt)
    {
        var toRetirement = demand
            .Fleet.Vehicles.Select(vehicles => vehicles.EndDay)
            .DefaultIfEmpty(RetirementOfAll())
            .Max();
        var toContractEnd = _terms.Contract?.Years * Days.PerYear;
        var endsBy =
            double.IsFinite(toRetirement) ? EndOfLife.Retirement
            : toContractEnd is null ? EndOfLife.Assumed
            : EndOfLife.Contract;
        var toEnd = endsBy == EndOfLife.Retirement ? toRetirement : toContractEnd ?? _options.OutlookDays ?? 0;
        var days = Math.Clamp(toEnd, _options.Horizon, ForecastOptions.MaxYears * Days.PerYear);

        var untilThen =
            days > _options.Horizon
                ? _options.WithSparesDue(demand.Engine.ByMonth([days]).Cumulative[0])
                : demand.OfFleet;
        var need = new SpareNeed(untilThen, _options.AwaitingSpare, days, _shop);
        return new RestOfLife(
            OrderingUntil(lastOrderAt),
            Days.ToTime(Today + days).Date,
            endsBy,
            _inventory.OfFleet()?.AvailableBy(days) ?? 0,
            need.Level(_terms.ServiceLevel),
            need.Shortages()
        );
    }

    /// <summary>In days from now, for a part that goes by its issues; infinite without vehicles.</summary>
    private double RetirementOfAll() =>
        _history.Fleet.Vehicles.Select(vehicle => vehicle.RetiredDay).DefaultIfEmpty(double.PositiveInfinity).Max()
        - Today;

    private Ordering OrderingUntil(DateTime lastOrderAt)
    {
        var daysLeft = Math.Floor(Days.Of(lastOrderAt)) - Math.Floor(Today);
        if (daysLeft < 0)
        {
            return Ordering.Closed;
        }

        return daysLeft <= Math.Max(LastChanceDays, _terms.ReviewDays) ? Ordering.LastChance : Ordering.Open;
    }

    /// <summary>A count's variance is taken as m + (c m)², with c from the demand up to the year's end.</summary>
    private YearOfCost CostOf(OutlookYear year)
    {
        if (year is not { Cost: > 0 and var cost, Expected: > 0 })
        {
            return new YearOfCost(Mean: 0, OwnVariance: 0, SharedSd: 0);
        }

        // A part that is repaired is not bought again.
        var price = _terms.UnitCost ?? 0;
        var savedShare = price > 0 ? _shop.Loop.Share * price / (price + (_terms.LabourCost ?? 0)) : 0;
        var mean = cost * (1 - savedShare);

        var sinceToday = year.Cumulative.Mean;
        var variance = year.Cumulative.Sd * year.Cumulative.Sd;
        var sharedVariation = Math.Sqrt(Math.Max(0, variance - sinceToday)) / sinceToday;
        var ownDispersion = Math.Min(1, variance / sinceToday);
        return new YearOfCost(mean, ownDispersion * mean * mean / year.Expected, sharedVariation * mean);
    }
}
