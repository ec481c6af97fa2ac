using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Cumulative demand and cost, month by month.</summary>
internal static class OutlookBuilder
{
    private const int MaxDraws = 48;

    /// <param name="atHorizon">Reused where the outlook ends at the horizon, so that the two figures agree.</param>
    public static (Outlook? Outlook, CostSummary? Cost) Build(
        ModelEnsemble model,
        FleetState fleet,
        ForecastOptions options,
        DemandDistribution atHorizon,
        CancellationToken cancellation
    )
    {
        var end = options.OutlookDays ?? options.Horizon;
        if (options.HorizonDays is null && options.Costs is null)
        {
            return default;
        }

        double[] days =
        [
            .. Enumerable
                .Range(1, Math.Max(1, (int)Math.Ceiling(end / Days.PerMonth - 1e-9)))
                .Select(month => Math.Min(end, month * Days.PerMonth)),
        ];
        double[] discounts =
        [
            .. days.Select(
                (day, i) =>
                    options.HorizonDays is null ? 1 : options.Costs?.Discount((day + i * Days.PerMonth) / 2) ?? 1
            ),
        ];

        // Failures and planned swaps differ in price, and only the simulator tells them apart.
        var needsPaths =
            options.Engine == Engine.Simulation || (options.Costs is not null && double.IsFinite(fleet.ReplaceAtAge));
        var runs = needsPaths ? Forecaster.Simulate(model, fleet, days, options, cancellation) : null;
        var demand = Array.ConvertAll(
            runs is null
                ? ExactEngine.Demand(
                    model.Thinned(MaxDraws),
                    fleet,
                    [.. days.Select(day => new DemandQuery(day))],
                    cancellation
                )
                : Simulator.Demand(runs),
            cumulative => cumulative.Plus(options.AwaitingSpare)
        );
        if (end == options.Horizon)
        {
            demand[^1] = atHorizon;
        }

        var months = demand
            .Select(
                (cumulative, i) =>
                    new OutlookMonth(
                        i + 1,
                        days[i],
                        cumulative.Mean,
                        cumulative.Quantile(0.05),
                        cumulative.Quantile(0.5),
                        cumulative.Quantile(0.95),
                        cumulative.Quantile(options.ServiceLevel)
                    )
            )
            .ToList();
        var (monthlyCost, cost) =
            options.Costs is not { } costs ? default
            : runs is null ? CostOfCounts(demand, discounts, costs, options)
            : CostOfPaths(runs, discounts, costs, options);
        var years = months
            .Chunk(12)
            .Select(
                (inYear, year) =>
                {
                    var usage = AnnualUsage.Of(fleet, year * Days.PerYear, inYear[^1].Day);
                    return new OutlookYear(
                        year + 1,
                        inYear[^1].Mean - (year > 0 ? months[12 * year - 1].Mean : 0),
                        inYear[^1],
                        usage.Vehicles,
                        usage.Average,
                        options.UsageCap is { } cap ? usage.ChanceAbove(cap) : null,
                        monthlyCost?.Skip(12 * year).Take(12).Sum()
                    );
                }
            );
        return (options.HorizonDays is null ? null : new Outlook(months, [.. years]), cost);
    }

    /// <summary>
    /// Discounted cost is Σ (dₘ − dₘ₊₁) Nₘ over the cumulative counts. Its quantile is taken as that sum over their quantiles:
    /// exact without discounting, and a little wide with it.
    /// </summary>
    private static (double[]?, CostSummary?) CostOfCounts(
        DemandDistribution[] demand,
        double[] discounts,
        Costs costs,
        ForecastOptions options
    )
    {
        double[] ByMonth(double[] cumulative) =>
            [
                .. cumulative.Select(
                    (count, i) => costs.OfFailure * discounts[i] * (count - (i > 0 ? cumulative[i - 1] : 0))
                ),
            ];
        var expected = ByMonth([.. demand.Select(cumulative => cumulative.Mean)]);
        return (
            expected,
            new CostSummary(
                expected.Sum(),
                DemandSummary.Levels(options.ServiceLevel, level =>
                    ByMonth([.. demand.Select(cumulative => cumulative.Quantile(level))]).Sum()
                )
            )
        );
    }

    private static (double[]?, CostSummary?) CostOfPaths(
        SimulatedRun[] runs,
        double[] discounts,
        Costs costs,
        ForecastOptions options
    )
    {
        double Cost(SimulatedRun run, int i) =>
            discounts[i]
            * (
                (run.Failures[i] + (i == 0 ? options.AwaitingSpare : 0)) * costs.OfFailure
                + run.Planned[i] * costs.OfPlanned
            );
        double[] totals = [.. runs.Select(run => discounts.Select((_, i) => Cost(run, i)).Sum()).Order()];
        return (
            [.. discounts.Select((_, i) => runs.Average(run => Cost(run, i)))],
            new CostSummary(
                totals.Average(),
                DemandSummary.Levels(options.ServiceLevel, level => Tails.Quantile(totals, level))
            )
        );
    }
}
