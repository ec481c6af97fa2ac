using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>Charts of demand, cost and usage. One with nothing to draw is left out.</summary>
internal static class ForecastCharts
{
    /// <summary>Leaves room above the tallest bar for the stock level's note.</summary>
    private const double NoteHeadroom = 1.12;

    /// <summary>Keeps the line of a limit off the top edge.</summary>
    private const double LimitHeadroom = 1.05;

    /// <summary>In years: leaves a gap between one year's bar and the next.</summary>
    private const double HalfBarWidth = 0.35;

    public static IEnumerable<ChartView> All(ForecastReport forecast, string unit)
    {
        yield return Demand(forecast);

        if (forecast.Outlook is not { } outlook)
        {
            yield break;
        }

        if (outlook.Months.Count > 2)
        {
            yield return YearsAhead(outlook.Months);
        }

        if (forecast.Cost is { } cost && outlook.Years.Count > 1)
        {
            yield return Cost(cost, outlook.Years);
        }

        if (forecast.UsageCap is { } cap)
        {
            yield return Usage(cap, outlook.Years, unit);
        }
    }

    /// <summary>The stock level from one day of data to the next, once there are two.</summary>
    public static IEnumerable<ChartView> Versions(IReadOnlyList<StockUpdated> newestFirst)
    {
        // After an undo the clock may go back, and the days that it leaves are no longer on record.
        var today = newestFirst.Count == 0 ? null : newestFirst[0].AsOf?.Date;
        var days = newestFirst
            .Where(level => level.StockLevel is not null && level.AsOf?.Date <= today)
            .DistinctBy(DayOf)
            .OrderBy(DayOf)
            .ToList();
        if (days.Count < 2)
        {
            yield break;
        }

        var levels = days.ConvertAll(level => new ChartPoint(DayOf(level), level.StockLevel!.Value));
        var demands = days.Select(level => new ChartPoint(DayOf(level), level.ExpectedDemand ?? 0));
        var x = Axis.Dates(levels.Select(point => point.X));
        var y = Axis.Linear("Parts", levels.Select(point => point.Y).Append(0), wholeNumbers: true);

        yield return new ChartBuilder("Stock level by day", "The last forecast of each day of data.", x, y)
            .Steps(levels, SeriesStyle.First, "Stock level")
            .Line(demands, SeriesStyle.Second, "Expected demand")
            .Build();

        static double DayOf(StockUpdated level) => Days.Of(level.AsOf!.Value.Date);
    }

    private static ChartView Demand(ForecastReport forecast)
    {
        // A bar is centred on its counts.
        var bars = forecast
            .Distribution.Select(bar => new ChartBar(bar.From - 0.5, bar.To + 0.5, bar.Probability))
            .ToList();
        var level = forecast.StockLevel;

        var label = forecast.HorizonDays is { } days ? $"Parts needed in {Figures.Number(days)} days" : "Parts needed";
        var counts = Axis.Linear(label, [Math.Max(0, bars[0].From), bars[^1].To, level + 1], wholeNumbers: true);

        // The ticks start no lower than zero, but half of the bar for zero lies below it.
        var x = counts with { From = Math.Min(counts.From, bars[0].From) };
        var y = Axis.Linear("Chance", [0, NoteHeadroom * bars.Max(bar => bar.Y)], share => $"{share:0.#%}");

        const string Description = "The chance of each demand, with the stock level marked.";
        return new ChartBuilder("How many will be needed", Description, x, y)
            .Bars(bars.Where(bar => bar.From < level), SeriesStyle.First, "Enough")
            .Bars(bars.Where(bar => bar.From >= level), SeriesStyle.Second, "Not enough")
            .Vertical(level + 0.5, $"Hold {Figures.Number(level)}")
            .Build();
    }

    private static ChartView YearsAhead(IReadOnlyList<OutlookMonth> months)
    {
        List<BandPoint> band = [new(0, 0, 0)];
        List<ChartPoint> expected = [new(0, 0)];
        foreach (var month in months)
        {
            var year = month.Day / Days.PerYear;
            band.Add(new BandPoint(year, month.Lower, month.Upper));
            expected.Add(new ChartPoint(year, month.Mean));
        }

        var x = Axis.Linear("Years from now", band.Select(point => point.X));
        var y = Axis.Linear("Parts, cumulative", [0, months[^1].Upper], wholeNumbers: true);

        return new ChartBuilder("The years ahead", "Parts needed from today on.", x, y)
            .Band(band, "90% band")
            .Line(expected, SeriesStyle.First, "Expected")
            .Build();
    }

    private static ChartView Cost(CostSummary cost, IReadOnlyList<OutlookYear> years)
    {
        var expected = Figures.Fixed(cost.Mean, 0);
        var high = Figures.Fixed(cost.Quantiles["0.95"], 0);
        var description = $"{expected} expected in all; 95% sure to stay under {high}.";

        var bars = years.Select(year => YearBar(year, year.Cost)).ToList();
        var y = Axis.Linear("Discounted cost (catalogue currency)", [0, .. bars.Select(bar => bar.Y)]);

        return new ChartBuilder("Cost by year", description, YearAxis(years), y).Bars(bars, SeriesStyle.First).Build();
    }

    private static ChartView Usage(double cap, IReadOnlyList<OutlookYear> years, string unit)
    {
        var worstChance = Figures.Percent(years.Max(year => year.ChanceOverCap));
        var description = $"The chance of passing the cap is at most {worstChance} in any year.";

        var bars = years.Select(year => YearBar(year, year.AverageUsage)).ToList();
        var y = Axis.Linear($"{unit} per vehicle and year", [0, LimitHeadroom * cap, .. bars.Select(bar => bar.Y)]);

        return new ChartBuilder("Usage against the contract", description, YearAxis(years), y)
            .Bars(bars, SeriesStyle.First)
            .Horizontal(cap, "Cap")
            .Build();
    }

    private static ChartBar YearBar(OutlookYear year, double? value) =>
        new(year.Year - HalfBarWidth, year.Year + HalfBarWidth, value ?? 0);

    /// <summary>Reaches a little past the first and the last bar.</summary>
    private static Axis YearAxis(IReadOnlyList<OutlookYear> years)
    {
        var axis = Axis.Linear("Year from now", [1, years.Count], wholeNumbers: true);
        return axis with { From = 0.4, To = years.Count + 0.6 };
    }
}
