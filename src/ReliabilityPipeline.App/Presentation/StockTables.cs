using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>Stock levels and forecasts in sentences and tables.</summary>
internal static class StockTables
{
    public const string NoDepot = "no depot";

    /// <summary>A horizon past two years is easier to grasp in years.</summary>
    private const double LongestHorizonInDays = 730;

    /// <summary>From this demand on, a tenth of a part is not worth showing.</summary>
    private const double SmallestWholeDemand = 10;

    public static string Headline(int stockLevel, double serviceLevel, double? horizonDays, double? expected) =>
        $"Hold {Number(stockLevel)}: {Promise(serviceLevel, horizonDays, expected)}";

    /// <summary>Of a level that exists. One that an override or the aim has set stands beside the forecast's.</summary>
    public static string Headline(StockUpdated level)
    {
        var promise = Promise(level.ServiceLevel, level.HorizonDays, level.ExpectedDemand);
        if (level.Overrides.Count == 0 && (level.ForecastLevel ?? level.StockLevel) == level.StockLevel)
        {
            // Depots that are planned apart need more than a shared stock would, and the order is for that.
            var apart = level
                .Depots.Where(depot => depot.OrderQuantity is not null)
                .Sum(depot => (long)depot.StockLevel);
            var byDepot = apart > level.StockLevel ? $" The depots need {Number(apart)} between them." : "";
            return $"Hold {Number(level.StockLevel)}: {promise}{byDepot}";
        }

        var why = level.Overrides.Count > 0 ? "by the planner's override" : "for the store's aim";
        return $"Hold {Number(level.StockLevel)} {why}. {Number(level.ForecastLevel)} would be {promise}";
    }

    public static string Override(StockOverride level)
    {
        var where = level.Depot is null ? "" : $" at {level.Depot}";
        var until = level.Until is null ? "" : $" until {Date(level.Until)}";
        var reason = level.Reason is null ? "." : $": {level.Reason}";
        return $"The planner holds {Number(level.StockLevel)}{where} in place of {Number(level.ComputedLevel)}{until}{reason}";
    }

    public static string Transfer(StockTransfer move) =>
        $"Move {Number(move.Quantity)} from {move.From ?? NoDepot} to {move.To ?? NoDepot}.";

    private static string Promise(double serviceLevel, double? horizonDays, double? expected)
    {
        var forHorizon = horizonDays switch
        {
            null => "",
            > LongestHorizonInDays => $" {horizonDays / Days.PerYear:0.#} years",
            _ => $" {horizonDays:0.#} days",
        };
        var demand = Fixed(expected, decimals: expected < SmallestWholeDemand ? 1 : 0);

        return $"{Level(serviceLevel)} sure to last{forHorizon}; {demand} expected.";
    }

    public static string Headline(ForecastReport forecast) =>
        Headline(forecast.StockLevel, forecast.ServiceLevel, forecast.HorizonDays, forecast.Mean);

    public static IEnumerable<string> Remarks(ForecastReport forecast)
    {
        if (forecast.AwaitingSpare > 0)
        {
            yield return $"The demand includes {forecast.AwaitingSpare} already awaiting a spare.";
        }

        if (forecast.PlugIn is { } plugIn)
        {
            var level = Number(plugIn.StockLevel);
            yield return forecast.Breakdown is null
                ? $"Taking the fitted model as exact would give a level of {level}."
                : $"For comparison, the best life model alone, taken as exact, would give a level of {level}.";
            yield return $"Of the expected failures, {Percent(forecast.UnobservedShare)} fall at ages never observed.";
        }

        if (forecast.Cost is { } cost)
        {
            yield return $"The expected cost over the outlook is {Fixed(cost.Mean, 0)}.";
        }

        if (forecast.Preventive is { } advice)
        {
            var atGivenAge = advice.CostRateAtGivenAge is { } rate ? $" At the age given it is {Number(rate)}." : "";
            yield return CheapestPolicy(advice) + atGivenAge;
        }
    }

    public static TextTable Levels(string title, IEnumerable<StockUpdated> levels) =>
        new(
            title,
            [
                "Component",
                "Hold",
                "Sure",
                "Days",
                "Expected",
                "On hand",
                "On order",
                "Order now",
                "Stock-out risk",
                "As of",
            ],
            levels.Select(LevelRow)
        );

    public static TextTable Depots(IEnumerable<DepotStock> depots) =>
        new(
            "By depot",
            ["Depot", "Hold", "Expected", "On hand", "On order", "Order now", "Stock-out risk", "Expected to run out"],
            depots.Select(DepotRow)
        );

    public static TextTable Quantiles(ForecastReport forecast)
    {
        var plugIn = forecast.Breakdown is null ? "If the model were exact" : "By the life model alone";
        var table = new TextTable(
            "Stock by service level",
            ["Service level", "Stock", "Chance it is enough", plugIn, "Cost over the outlook"],
            forecast.Stock.Keys.Select(serviceLevel => QuantileRow(forecast, serviceLevel))
        );
        return table.WithoutEmptyColumns();
    }

    /// <summary>Has no rows for an outlook of less than a year.</summary>
    public static TextTable Years(ForecastReport forecast)
    {
        var years = forecast.Outlook?.Months.Count >= 12 ? forecast.Outlook.Years : [];
        var table = new TextTable(
            "By year",
            [
                "Year",
                "Vehicles",
                "Expected",
                "Cumulative",
                "90% band",
                "Stock",
                "Usage per vehicle",
                "Chance over cap",
                "Cost",
            ],
            years.Select(YearRow)
        );
        return table.WithoutEmptyColumns();
    }

    private static string CheapestPolicy(PreventiveAdvice advice)
    {
        var toFailure = Number(advice.CostRateToFailure);
        if (advice.BestAge is not { } age)
        {
            return $"Running to failure costs least in the long run: {toFailure} per unit of usage.";
        }

        var otherwise = double.IsFinite(advice.CostRateToFailure)
            ? $"against {toFailure} when run to failure"
            : "whereas repairs alone would cost more and more";
        return $"Replacing at age {Number(age)} costs least in the long run: "
            + $"{Number(advice.CostRateAtBestAge)} per unit of usage, {otherwise}.";
    }

    private static string[] LevelRow(StockUpdated level) =>
        [
            level.Component,
            Number(level.StockLevel),
            Level(level.ServiceLevel),
            Number(level.HorizonDays),
            Fixed(level.ExpectedDemand),
            Number(level.OnHand),
            Number(level.OnOrder),
            level.Transfers.Count == 0
                ? Number(level.OrderQuantity)
                : $"{Number(level.OrderQuantity)}, and move {Number(level.Transfers.Sum(move => move.Quantity))}",
            Percent(level.StockOutProbability),
            Date(level.AsOf),
        ];

    private static string[] DepotRow(DepotStock depot) =>
        [
            depot.Depot,
            Number(depot.StockLevel),
            Fixed(depot.ExpectedDemand),
            Number(depot.OnHand),
            Number(depot.OnOrder),
            Number(depot.OrderQuantity),
            Percent(depot.StockOutProbability),
            Date(depot.StockOutAt),
        ];

    /// <param name="serviceLevel">As the forecast's dictionaries spell it, such as "0.95".</param>
    private static string[] QuantileRow(ForecastReport forecast, string serviceLevel) =>
        [
            Level(double.Parse(serviceLevel)),
            Number(forecast.Stock[serviceLevel]),
            Percent(forecast.ProbabilityAtStock[serviceLevel]),
            Number(forecast.PlugIn?.Stock[serviceLevel]),
            Fixed(forecast.Cost?.Quantiles[serviceLevel], 0),
        ];

    private static string[] YearRow(OutlookYear year) =>
        [
            $"{year.Year}",
            Fixed(year.Vehicles, 0),
            Fixed(year.Expected),
            Fixed(year.Cumulative.Mean),
            $"{Number(year.Cumulative.Lower)} to {Number(year.Cumulative.Upper)}",
            Number(year.Cumulative.StockLevel),
            Number(year.AverageUsage),
            Percent(year.ChanceOverCap),
            Fixed(year.Cost, 0),
        ];
}
