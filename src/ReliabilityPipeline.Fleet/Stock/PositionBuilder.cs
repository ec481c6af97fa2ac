using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>Works out a <see cref="PartPosition"/> from a component's forecast and its stock.</summary>
internal sealed class PositionBuilder
{
    /// <summary>A last order date this near is acted on now: buying early costs little, and missing it much.</summary>
    private const double LastChanceDays = 90;

    /// <summary>Stock that will not be needed within so many months is excess.</summary>
    private const int MonthsWorthKeeping = 12;

    private readonly ComponentHistory _history;
    private readonly ComponentForecast _forecast;
    private readonly ComponentRecord _terms;
    private readonly ForecastOptions _options;
    private readonly RepairShop _shop;
    private readonly Inventory _inventory;

    public PositionBuilder(ComponentHistory history, ComponentForecast forecast, Inventory inventory, RepairShop shop)
    {
        _history = history;
        _forecast = forecast;
        _options = forecast.Options;
        _terms = history.Component with { ServiceLevel = _options.ServiceLevel };
        _shop = shop;
        _inventory = inventory;
    }

    private double Today => _history.Fleet.AsOfDay;

    /// <summary>For a part that has no forecast.</summary>
    public static PartPosition Unknown(ComponentHistory history, Inventory inventory)
    {
        var supply = history.Fleet.Supply;
        return new PartPosition
        {
            Terms = history.Component,
            AsOf = history.AsOf,
            VehiclesInService = history.Fleet.VehiclesInService,
            Sites = [],
            OpenOrders = inventory.OpenOrders(),
            OrderedThisRound = inventory.OrderedThisRound,
            StoreAim = supply.Aim is { } aim ? new PlanAim(aim.Budget, aim.FillRate, aim.Availability) : null,
            StoreCurrency = supply.Currency,
            ExchangeRate = supply.WorthOf(history.Component.Currency),
        };
    }

    /// <summary>With each site at its service level.</summary>
    /// <exception cref="InvalidInputException">The demand until the end of life is too large.</exception>
    public PartPosition Build()
    {
        var builder = new SiteBuilder(_history, _forecast, _inventory, _shop);
        var outlook = _forecast.Report.Outlook;
        var restOfLife = _terms.LastOrderAt is { } lastOrderAt ? RestOfLife(lastOrderAt) : null;
        var part = Unknown(_history, _inventory) with
        {
            Terms = _terms,
            LeadTime = _options.LeadTime,
            Doubt = builder.Doubt,
            GoesByVehicles = _forecast.Demand.Fleet.Vehicles.Count > 0,
            RestOfLife = restOfLife,
            Years = [.. (outlook?.Years ?? []).Select(CostOf)],
        };

        var sites = Sites(builder, part);
        var needed = restOfLife?.Level ?? outlook?.Months.ElementAtOrDefault(MonthsWorthKeeping - 1)?.StockLevel;
        return part with
        {
            Sites = sites,
            WorthKeeping = needed is null ? null : Math.Max(needed.Value, sites.Sum(site => site.Level)),
        };
    }

    /// <summary>A final stock is shared by all depots.</summary>
    private List<Site> Sites(SiteBuilder builder, PartPosition part)
    {
        if (part.RestOfLife is { Ordering: Ordering.LastChance } life)
        {
            var site = builder.Shared();
            var coming = Supply.Capped(life.Stock - (site.OnHand ?? 0));
            return
            [
                site with
                {
                    OnOrder = coming,
                    DueLater = Math.Max(0, site.OnOrder + site.DueLater - coming),
                    Level = life.Level,
                    Shortages = life.Shortages,
                },
            ];
        }

        if (!part.CanBeOrdered || builder.ByDepot() is not { } sites)
        {
            return [builder.Shared()];
        }

        part = part with { Sites = sites };
        sites = part.HasEchelons ? new TwoEchelons(part).AtServiceLevel() : sites;
        if (LevelUntilRetirement() is { } forAllTime && sites.Sum(site => (long)site.Level) > forAllTime)
        {
            var shared = builder.Shared();
            return [_shop.Repairs ? shared : shared with { Level = Math.Max(shared.Level, forAllTime) }];
        }

        return sites;
    }

    /// <summary>The stock that lasts until the last vehicle retires; null if that is beyond the outlook.</summary>
    private int? LevelUntilRetirement()
    {
        var days = DaysToRetirement();
        return _forecast.Report.Outlook?.Months.FirstOrDefault(month => month.Day >= days)?.StockLevel;
    }

    /// <summary>Infinite if some vehicle has no date, or there is none.</summary>
    private double DaysToRetirement() =>
        _forecast.Demand.Fleet.Vehicles.Select(vehicles => vehicles.EndDay).DefaultIfEmpty(RetirementOfAll()).Max();

    private RestOfLife RestOfLife(DateTime lastOrderAt)
    {
        var demand = _forecast.Demand;
        var toRetirement = DaysToRetirement();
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
            _inventory.OfFleet().AvailableBy(days),
            need.Level(_options.ServiceLevel),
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
        var mean = cost * (1 - savedShare) * (_history.Fleet.Supply.WorthOf(_terms.Currency) ?? 0);

        var sinceToday = year.Cumulative.Mean;
        var variance = year.Cumulative.Sd * year.Cumulative.Sd;
        var sharedVariation = Math.Sqrt(Math.Max(0, variance - sinceToday)) / sinceToday;
        var ownDispersion = Math.Min(1, variance / sinceToday);
        return new YearOfCost(mean, ownDispersion * mean * mean / year.Expected, sharedVariation * mean);
    }
}
