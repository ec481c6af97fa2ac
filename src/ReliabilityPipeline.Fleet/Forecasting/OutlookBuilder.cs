using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>What a forecast says of the months ahead.</summary>
/// <param name="Outlook">Null when the parts' usage has no time attached.</param>
/// <param name="Cost">Null when no costs are given.</param>
internal sealed record OutlookAndCost(Outlook? Outlook, CostSummary? Cost)
{
    public static OutlookAndCost None { get; } = new(null, null);
}

/// <summary>Cumulative demand and cost, month by month.</summary>
internal static class OutlookBuilder
{
    /// <summary>Keeps rounding from adding a month to an outlook of a whole number of them.</summary>
    private const double MonthTolerance = 1e-9;

    private const int MonthsPerYear = 12;

    /// <param name="atHorizon">Reused where the outlook ends at the horizon, so that the two figures agree.</param>
    public static OutlookAndCost Build(
        IDemandEngine engine,
        FleetState fleet,
        ForecastOptions options,
        DemandDistribution atHorizon
    )
    {
        var hasTime = options.HorizonDays is not null;
        if (!hasTime && options.Costs is null)
        {
            return OutlookAndCost.None;
        }

        var lastDay = options.OutlookDays ?? options.Horizon;
        var days = MonthEnds(lastDay);
        var monthly = engine.ByMonth(days);
        var demand = Array.ConvertAll(monthly.Cumulative, options.WithSparesDue);
        if (lastDay == options.Horizon)
        {
            demand[^1] = atHorizon;
        }

        var cost = OutlookCost.Of(days, monthly with { Cumulative = demand }, options);
        if (!hasTime)
        {
            return new OutlookAndCost(Outlook: null, cost?.Total);
        }

        var months = Months(days, demand, options.ServiceLevel);
        var years = Years(months, cost?.ByMonth, fleet, options.UsageCap);
        return new OutlookAndCost(new Outlook(months, years), cost?.Total);
    }

    /// <summary>The day on which each month ends. The last month may be short.</summary>
    private static double[] MonthEnds(double lastDay)
    {
        var months = Math.Max(1, (int)Math.Ceiling(lastDay / Days.PerMonth - MonthTolerance));
        return [.. Enumerable.Range(1, months).Select(month => Math.Min(lastDay, month * Days.PerMonth))];
    }

    private static List<OutlookMonth> Months(double[] days, DemandDistribution[] demand, double serviceLevel)
    {
        var months = new List<OutlookMonth>();
        for (var i = 0; i < days.Length; i++)
        {
            var cumulative = demand[i];
            months.Add(
                new OutlookMonth(
                    Month: i + 1,
                    Day: days[i],
                    Mean: cumulative.Mean,
                    Lower: cumulative.Quantile(0.05),
                    Median: cumulative.Quantile(0.5),
                    Upper: cumulative.Quantile(0.95),
                    StockLevel: cumulative.Quantile(serviceLevel)
                )
                {
                    Sd = Math.Sqrt(cumulative.Variance),
                }
            );
        }

        return months;
    }

    private static List<OutlookYear> Years(
        List<OutlookMonth> months,
        double[]? costByMonth,
        FleetState fleet,
        double? usageCap
    )
    {
        var years = new List<OutlookYear>();
        double earlierDemand = 0;
        foreach (var (year, monthsOfYear) in months.Chunk(MonthsPerYear).Index())
        {
            var lastMonth = monthsOfYear[^1];
            var usage = AnnualUsage.Of(fleet, year * Days.PerYear, lastMonth.Day);
            var costsOfYear = costByMonth?.Skip(MonthsPerYear * year).Take(MonthsPerYear);
            years.Add(
                new OutlookYear(
                    Year: year + 1,
                    Expected: lastMonth.Mean - earlierDemand,
                    Cumulative: lastMonth,
                    Vehicles: usage.Vehicles,
                    AverageUsage: usage.Average,
                    ChanceOverCap: usageCap is { } cap ? usage.ChanceAbove(cap) : null,
                    Cost: costsOfYear?.Sum()
                )
            );
            earlierDemand = lastMonth.Mean;
        }

        return years;
    }
}
