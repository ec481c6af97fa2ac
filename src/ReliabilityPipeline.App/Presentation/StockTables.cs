using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Forecasting;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

internal static class StockTables
{
    public static string Headline(int stockLevel, double serviceLevel, double? horizonDays, double? expected) =>
        $"Hold {Number(stockLevel)}: {Level(serviceLevel)} sure to last{horizonDays switch { null => "", > 730 => $" {horizonDays / Fleet.Days.PerYear:0.#} years", _ => $" {horizonDays:0.#} days" }}; {Fixed(expected, expected < 10 ? 1 : 0)} expected.";

    public static string Headline(ForecastReport forecast) =>
        Headline(forecast.StockLevel, forecast.ServiceLevel, forecast.HorizonDays, forecast.Mean);

    public static TextTable Levels(IEnumerable<StockUpdated> levels) =>
        new(
            "Stock levels",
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
            levels.Select(level =>
                new[]
                {
                    level.Component,
                    Number(level.StockLevel),
                    Level(level.ServiceLevel),
                    Number(level.HorizonDays),
                    Fixed(level.ExpectedDemand),
                    Number(level.OnHand),
                    Number(level.OnOrder),
                    Number(level.OrderQuantity),
                    Percent(level.StockOutProbability),
                    Date(level.AsOf),
                }
            )
        );

    public static TextTable Depots(IEnumerable<DepotStock> depots) =>
        new(
            "By depot, if each must serve its own vehicles",
            ["Depot", "Hold", "Expected", "On hand", "On order", "Order now", "Stock-out risk", "Expected to run out"],
            depots.Select(depot =>
                new[]
                {
                    depot.Depot,
                    Number(depot.StockLevel),
                    Fixed(depot.ExpectedDemand),
                    Number(depot.OnHand),
                    Number(depot.OnOrder),
                    Number(depot.OrderQuantity),
                    Percent(depot.StockOutProbability),
                    Date(depot.StockOutAt),
                }
            )
        );

    public static TextTable Quantiles(ForecastReport forecast) =>
        Without(
            new TextTable(
                "Stock by service level",
                ["Service level", "Stock", "Chance it is enough", "If the model were exact", "Cost over the outlook"],
                forecast.Stock.Select(pair =>
                    new[]
                    {
                        Level(double.Parse(pair.Key)),
                        Number(pair.Value),
                        Percent(forecast.ProbabilityAtStock[pair.Key]),
                        Number(forecast.PlugIn?.Stock[pair.Key]),
                        Fixed(forecast.Cost?.Quantiles[pair.Key], 0),
                    }
                )
            )
        );

    public static TextTable Years(ForecastReport forecast) =>
        Without(
            new TextTable(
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
                (forecast.Outlook?.Months.Count >= 12 ? forecast.Outlook.Years : []).Select(year =>
                    new[]
                    {
                        $"{year.Year}",
                        Fixed(year.Vehicles, 0),
                        Fixed(year.Expected),
                        Fixed(year.Cumulative.Mean),
                        $"{Number(year.Cumulative.Lower)} to {Number(year.Cumulative.Upper)}",
                        Number(year.Cumulative.StockLevel),
                        Number(year.AverageUsage),
                        Percent(year.ChanceOverCap),
                        Fixed(year.Cost, 0),
                    }
                )
            )
        );

    public static IEnumerable<string> Remarks(ForecastReport forecast)
    {
        if (forecast.AwaitingSpare > 0)
        {
            yield return $"That includes {forecast.AwaitingSpare} already awaiting a spare.";
        }

        if (forecast.PlugIn is { } plugIn)
        {
            yield return $"Taking the fitted model as exact would give a level of {Number(plugIn.StockLevel)}. Of the demand, {Percent(forecast.UnobservedShare)} comes from ages never observed.";
        }

        if (forecast.Cost is { } cost)
        {
            yield return $"The expected cost over the outlook is {Fixed(cost.Mean, 0)}.";
        }

        if (forecast.Preventive is not { } advice)
        {
            yield break;
        }

        yield return (
            advice.BestAge is { } age
                ? $"Replacing at age {Number(age)} costs least in the long run: {Number(advice.CostRateAtBestAge)} per unit of usage, against {Number(advice.CostRateToFailure)} when run to failure."
                : $"Running to failure costs least in the long run: {Number(advice.CostRateToFailure)} per unit of usage."
        ) + (advice.CostRateAtGivenAge is { } given ? $" At the age given it is {Number(given)}." : "");
    }

    /// <summary>Drops the columns that are empty throughout.</summary>
    private static TextTable Without(TextTable table)
    {
        var kept = Enumerable
            .Range(0, table.Headings.Count)
            .Where(column => table.Rows.Any(row => row[column] != None))
            .ToList();
        return new TextTable(
            table.Title,
            [.. kept.Select(column => table.Headings[column])],
            table.Rows.Select(row => kept.Select(column => row[column]).ToArray())
        );
    }
}
