using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Engines.Simulation;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The cost of parts and labour over an outlook, discounted to today.</summary>
/// <param name="ByMonth">The expected cost within each month.</param>
internal sealed record OutlookCost(double[] ByMonth, CostSummary Total)
{
    /// <summary>From the simulated runs if there are any, or else from the demand. Null without costs.</summary>
    /// <param name="days">The day on which each month ends.</param>
    /// <param name="demand">Cumulative, at each of those days.</param>
    public static OutlookCost? Of(double[] days, MonthlyDemand demand, ForecastOptions options)
    {
        if (options.Costs is not { } costs)
        {
            return null;
        }

        var discounts = Discounts(days, costs, hasTime: options.HorizonDays is not null);
        return demand.Runs is { } runs
            ? OfRuns(runs, discounts, costs, options)
            : OfCounts(demand.Cumulative, DiscountedPrices(demand, discounts, costs), options.ServiceLevel);
    }

    /// <summary>Each month's costs are discounted from its middle.</summary>
    private static double[] Discounts(double[] days, Costs costs, bool hasTime)
    {
        var discounts = new double[days.Length];
        for (var month = 0; month < days.Length; month++)
        {
            var middle = (days[month] + month * Days.PerMonth) / 2;
            discounts[month] = hasTime ? costs.Discount(middle) : 1;
        }

        return discounts;
    }

    /// <summary>The mean cost of a spare in each month, by that month's mix of failures and planned swaps.</summary>
    private static double[] DiscountedPrices(MonthlyDemand demand, double[] discounts, Costs costs)
    {
        var prices = new double[discounts.Length];
        double earlierSpares = 0;
        double earlierPlanned = 0;
        for (var month = 0; month < prices.Length; month++)
        {
            var spares = demand.Cumulative[month].Mean - earlierSpares;
            var planned = (demand.Planned?[month] ?? 0) - earlierPlanned;
            var plannedShare = spares > 0 ? Math.Clamp(planned / spares, 0, 1) : 0;
            prices[month] = (costs.OfFailure + plannedShare * (costs.OfPlanned - costs.OfFailure)) * discounts[month];

            earlierSpares += spares;
            earlierPlanned += planned;
        }

        return prices;
    }

    /// <summary>
    /// Discounted cost is Σ (dₘ − dₘ₊₁) Nₘ over the cumulative counts. Its quantile is taken as that sum over their
    /// quantiles: exact without discounting, and a little wide with it.
    /// </summary>
    private static OutlookCost OfCounts(DemandDistribution[] demand, double[] prices, double serviceLevel)
    {
        double CostQuantile(double level)
        {
            var counts = Array.ConvertAll(demand, cumulative => (double)cumulative.Quantile(level));
            return MonthlyCosts(counts, prices).Sum();
        }

        var meanCounts = Array.ConvertAll(demand, cumulative => cumulative.Mean);
        var expected = MonthlyCosts(meanCounts, prices);
        var quantiles = DemandSummary.Levels(serviceLevel, CostQuantile);
        return new OutlookCost(expected, new CostSummary(expected.Sum(), quantiles));
    }

    private static double[] MonthlyCosts(double[] cumulativeCounts, double[] prices)
    {
        var monthly = new double[cumulativeCounts.Length];
        double earlierCount = 0;
        for (var month = 0; month < monthly.Length; month++)
        {
            monthly[month] = prices[month] * (cumulativeCounts[month] - earlierCount);
            earlierCount = cumulativeCounts[month];
        }

        return monthly;
    }

    private static OutlookCost OfRuns(SimulatedRun[] runs, double[] discounts, Costs costs, ForecastOptions options)
    {
        double CostOf(SimulatedRun run, int month)
        {
            var dueAlready = month == 0 ? options.AwaitingSpare + options.OpenCodes.Sum() : 0;
            var failures = run.Failures[month] + dueAlready;
            return discounts[month] * (failures * costs.OfFailure + run.Planned[month] * costs.OfPlanned);
        }

        var months = Enumerable.Range(0, discounts.Length);
        double TotalOfRun(SimulatedRun run) => months.Sum(month => CostOf(run, month));
        double MeanOfMonth(int month) => runs.Average(run => CostOf(run, month));

        double[] expected = [.. months.Select(MeanOfMonth)];
        double[] sortedTotals = [.. runs.Select(TotalOfRun).Order()];
        var quantiles = DemandSummary.Levels(options.ServiceLevel, level => Tails.Quantile(sortedTotals, level));
        return new OutlookCost(expected, new CostSummary(sortedTotals.Average(), quantiles));
    }
}
