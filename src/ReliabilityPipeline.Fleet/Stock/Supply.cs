using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>What a planner should do about a stock level.</summary>
/// <param name="OnOrder">Due within the horizon; later orders do not count.</param>
/// <param name="StockOutProbability">That demand passes supply at some time within the horizon, if nothing more is ordered.</param>
/// <param name="StockOutDay">Days from now until expected demand first passes supply; null if not within the outlook.</param>
public sealed record StockAction(
    int OnHand,
    int OnOrder,
    int OrderQuantity,
    double StockOutProbability,
    double? StockOutDay
);

/// <summary>Parts on hand, and parts arriving so many days from now.</summary>
public sealed record Supply(int OnHand, IReadOnlyList<(double Day, int Quantity)> Arrivals)
{
    /// <summary>The sum of several counts; null for none. Days run from the count where that is newer than the fleet's data.</summary>
    public static Supply? Of(IReadOnlyCollection<StockRecord> counts, double asOfDay) =>
        counts.Count == 0
            ? null
            : new Supply(
                Capped(counts.Sum(count => (long)count.OnHand)),
                [
                    .. counts
                        .SelectMany(count =>
                            (count.Orders ?? []).Select(order =>
                                (
                                    Math.Max(0, Days.Of(order.DueAt) - Math.Max(asOfDay, Days.Of(count.At))),
                                    order.Quantity
                                )
                            )
                        )
                        .Order(),
                ]
            );

    /// <param name="demand">Over the horizon, with the parts awaiting a spare.</param>
    /// <param name="expected">Cumulative expected demand by day, starting at day 0 with the parts awaiting a spare.</param>
    public StockAction Act(
        DemandDistribution demand,
        double serviceLevel,
        double horizonDays,
        IReadOnlyList<(double Day, double Mean)> expected
    )
    {
        var available = AvailableBy(horizonDays);
        return new StockAction(
            OnHand,
            available - OnHand,
            Math.Max(0, demand.Quantile(serviceLevel) - available),
            ChanceOfStockOut(demand, horizonDays, expected),
            DayOfStockOut(expected)
        );
    }

    private static int Capped(long count) => (int)Math.Min(count, int.MaxValue);

    private int AvailableBy(double day) =>
        Capped(OnHand + Arrivals.Where(arrival => arrival.Day <= day).Sum(arrival => (long)arrival.Quantity));

    /// <summary>
    /// Stock must also last until each arrival. Given the total, failures fall independently along the expected curve (exactly so
    /// for a mixed Poisson process), so the count before each arrival is a binomial thinning of the count after it.
    /// </summary>
    private double ChanceOfStockOut(
        DemandDistribution demand,
        double horizonDays,
        IReadOnlyList<(double Day, double Mean)> expected
    )
    {
        var awaiting = (int)expected[0].Mean;
        var safe = demand
            .Probabilities.ToArray()
            .Select((chance, i) => (Count: demand.First + i - awaiting, Chance: chance))
            .Where(outcome => outcome.Count + awaiting <= AvailableBy(horizonDays) && outcome.Chance > 1e-12)
            .ToDictionary();
        var later = horizonDays;
        foreach (
            var day in Arrivals
                .Select(arrival => arrival.Day)
                .Where(day => day > 0 && day <= horizonDays)
                .Distinct()
                .OrderDescending()
        )
        {
            var share =
                At(expected, later) > awaiting
                    ? Math.Clamp((At(expected, day) - awaiting) / (At(expected, later) - awaiting), 0, 1)
                    : 1;
            var room = AvailableBy(Math.BitDecrement(day)) - awaiting;
            safe = safe.SelectMany(outcome =>
                {
                    double mean = outcome.Key * share,
                        reach = 7 * Math.Sqrt(mean * (1 - share)) + 7;
                    int from = (int)Math.Max(0, mean - reach),
                        to = (int)Math.Min(Math.Min(room, outcome.Key), mean + reach);
                    return Enumerable
                        .Range(from, Math.Max(0, to - from + 1))
                        .Select(count =>
                            (Count: count, Chance: outcome.Value * Binomial.PMF(share, outcome.Key, count))
                        );
                })
                .AggregateBy(outcome => outcome.Count, 0.0, (sum, outcome) => sum + outcome.Chance)
                .ToDictionary();
            later = day;
        }

        return Math.Clamp(1 - safe.Values.Sum(), 0, 1);
    }

    private double? DayOfStockOut(IReadOnlyList<(double Day, double Mean)> expected)
    {
        for (var day = 0; day <= expected[^1].Day; day++)
        {
            if (At(expected, day) > AvailableBy(day))
            {
                return day;
            }
        }

        return null;
    }

    private static double At(IReadOnlyList<(double Day, double Mean)> curve, double day)
    {
        var next = 1;
        while (next < curve.Count - 1 && curve[next].Day < day)
        {
            next++;
        }

        var (before, after) = (curve[next - 1], curve[next]);
        return before.Mean + (after.Mean - before.Mean) * (day - before.Day) / (after.Day - before.Day);
    }
}
