using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>Charts of demand, drift, versions and wear. Each is empty where there is nothing to draw.</summary>
internal static class FleetCharts
{
    public static Html Demand(ForecastReport forecast)
    {
        var bars = forecast
            .Distribution.Select(bar => (From: bar.From - 0.5, To: bar.To + 0.5, Y: bar.Probability))
            .ToList();
        var x = Axis.Linear(
            forecast.HorizonDays is { } days ? $"Parts needed in {Figures.Number(days)} days" : "Parts needed",
            [Math.Max(0, bars[0].From), bars[^1].To, forecast.StockLevel + 1],
            wholeNumbers: true
        );
        return new Chart(
            "How many will be needed",
            "The chance of each demand, with the stock level marked.",
            x with
            {
                From = Math.Min(x.From, bars[0].From),
            },
            Axis.Linear("Chance", [0, 1.12 * bars.Max(bar => bar.Y)], share => $"{share:0.#%}")
        )
            .Bars(bars.Where(bar => bar.From < forecast.StockLevel), "s0", "Covered")
            .Bars(bars.Where(bar => bar.From >= forecast.StockLevel), "s1", "Not covered")
            .Vertical(forecast.StockLevel + 0.5, $"Hold {Figures.Number(forecast.StockLevel)}")
            .Render();
    }

    public static Html Fan(ForecastReport forecast)
    {
        if (forecast.Outlook?.Months is not { Count: > 2 } months)
        {
            return default;
        }

        List<(double Year, double Low, double High)> band =
        [
            (0, 0, 0),
            .. months.Select(month => (month.Day / Days.PerYear, (double)month.Lower, (double)month.Upper)),
        ];
        return new Chart(
            "The years ahead",
            "Parts needed from today on.",
            Axis.Linear("Years from now", band.Select(point => point.Year)),
            Axis.Linear("Parts, cumulative", [0, months[^1].Upper], wholeNumbers: true)
        )
            .Band(band, "90% band")
            .Line(months.Select(month => (month.Day / Days.PerYear, month.Mean)).Prepend((0, 0)), "s0", "Expected")
            .Render();
    }

    public static Html Cost(ForecastReport forecast) =>
        forecast is not { Cost: { } cost, Outlook.Years: { Count: > 1 } years }
            ? default
            : Yearly(
                    "Cost by year",
                    $"{Figures.Fixed(cost.Mean, 0)} expected in all; 95% sure to stay under {Figures.Fixed(cost.Quantiles["0.95"], 0)}.",
                    "Discounted cost (catalogue currency)",
                    years,
                    year => year.Cost,
                    null
                )
                .Render();

    public static Html Usage(ForecastReport forecast, string unit) =>
        forecast is not { UsageCap: { } cap, Outlook.Years: var years }
            ? default
            : Yearly(
                    "Usage against the contract",
                    $"The chance of passing the cap is at most {Figures.Percent(years.Max(year => year.ChanceOverCap))} in any year.",
                    $"{unit} per vehicle and year",
                    years,
                    year => year.AverageUsage,
                    cap
                )
                .Horizontal(cap, "Cap")
                .Render();

    public static IEnumerable<Html> Drift(DriftReport drift)
    {
        if (drift.Chart.Count < 2)
        {
            yield break;
        }

        var x = Axis.Dates(drift.Chart.Select(point => Days.Of(point.At)));
        double observed = 0,
            expected = 0;
        var totals = drift
            .Chart.Select(point =>
                (Day: Days.Of(point.At), Observed: observed += point.Observed, Expected: expected += point.Expected)
            )
            .ToList();
        var counts = new Chart(
            "Failures against the baseline",
            "Expected failures allow for age, usage and deliveries.",
            x,
            Axis.Linear("Failures, cumulative", [0, observed, expected])
        )
            .Line(totals.Select(point => (point.Day, point.Observed)), "s0", "Observed")
            .Line(totals.Select(point => (point.Day, point.Expected)), "s1", "Expected");
        yield return (
            drift.Change is { } change ? counts.Vertical(Days.Of(change.Since), "Change began") : counts
        ).Render();
        yield return new Chart(
            "Evidence of a change",
            "For the fleet as a whole; cohorts are watched apart.",
            x,
            Axis.Linear(
                "CUSUM (log-likelihood ratio)",
                drift.Chart.SelectMany(point => new[] { point.Up, point.Down }).Append(0).Append(1.2 * drift.Threshold)
            )
        )
            .Line(drift.Chart.Select(point => (Days.Of(point.At), point.Up)), "s0", "Rise")
            .Line(drift.Chart.Select(point => (Days.Of(point.At), point.Down)), "s1", "Fall")
            .Horizontal(drift.Threshold, "Alert on a rise")
            .Render();
    }

    public static Html Versions(IReadOnlyList<StockUpdated> newestFirst)
    {
        var levels = newestFirst
            .Where(level => level.StockLevel is not null)
            .Reverse()
            .Select(level =>
                (
                    Version: (double)level.ForecastVersion,
                    Level: (double)level.StockLevel!,
                    Mean: level.ExpectedDemand!.Value
                )
            )
            .ToList();
        return levels.Count < 2
            ? default
            : new Chart(
                "Stock level by version",
                "Each new forecast is a version.",
                Axis.Linear("Forecast version", levels.Select(level => level.Version), wholeNumbers: true),
                Axis.Linear("Parts", levels.Select(level => level.Level).Append(0), wholeNumbers: true)
            )
                .Steps([.. levels.Select(level => (level.Version, level.Level))], "s0", "Stock level")
                .Line(levels.Select(level => (level.Version, level.Mean)), "s1", "Expected demand")
                .Render();
    }

    public static IEnumerable<Html> Wear(DegradationReport wear, string unit)
    {
        foreach (var (k, mean) in wear.MeanPaths.Take(12).Index())
        {
            var paths = wear
                .Paths.Select(path =>
                    path.Readings.Select(reading => (reading.Time, Wear: reading.Wear[k]))
                        .Prepend((Time: 0, Wear: 0))
                        .ToList()
                )
                .ToList();
            var y = Axis.Linear(
                "Wear since new (as measured)",
                paths.SelectMany(path => path.Select(point => point.Wear)).Append(1.05 * (mean.Threshold ?? 0))
            );
            var chart = new Chart(
                $"Wear: {mean.Characteristic}",
                "A sample of parts, and the model's mean.",
                Axis.Linear($"Age ({unit})", mean.Times),
                y
            );
            foreach (var (i, path) in paths.Index())
            {
                chart.Line(path, "faint", i == 0 ? "Parts" : null);
            }

            chart.Line(mean.Times.Zip(mean.Wear), "s0", "Mean");
            yield return (mean.Threshold is { } threshold ? chart.Horizontal(threshold, "Threshold") : chart).Render();
        }

        if (wear.FailureTime is not { Cdf.Count: > 10 } life)
        {
            yield break;
        }

        yield return new Chart(
            "Life of a new part",
            "Until the first threshold is reached.",
            Axis.Linear($"Age ({unit})", life.Cdf.Select(point => point.Age)),
            Axis.Linear("Share worn out", [0, 1], share => $"{share:0%}")
        )
            .Line(life.Cdf.Select(point => (point.Age, point.Cdf)), "s0")
            .Render();
    }

    private static Chart Yearly(
        string title,
        string description,
        string label,
        IReadOnlyList<OutlookYear> years,
        Func<OutlookYear, double?> value,
        double? limit
    )
    {
        var x = Axis.Linear("Year from now", [1, years.Count], wholeNumbers: true) with
        {
            From = 0.4,
            To = years.Count + 0.6,
        };
        return new Chart(
            title,
            description,
            x,
            Axis.Linear(label, years.Select(year => value(year) ?? 0).Append(0).Append(1.05 * (limit ?? 0)))
        ).Bars(years.Select(year => (year.Year - 0.35, year.Year + 0.35, value(year) ?? 0)), "s0");
    }
}
