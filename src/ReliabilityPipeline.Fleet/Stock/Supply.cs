using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>What a planner should do about a stock level.</summary>
/// <param name="OnOrder">All that is on its way, however late it is due.</param>
/// <param name="StockOutProbability">
/// That demand passes supply at some time within the horizon, if nothing more is ordered.
/// </param>
/// <param name="StockOutDay">
/// Days from now until expected demand first passes supply; null if not within the outlook.
/// </param>
public sealed record StockAction(
    int OnHand,
    int OnOrder,
    int OrderQuantity,
    double StockOutProbability,
    double? StockOutDay
);

/// <summary>The expected cumulative demand so many days from now.</summary>
public readonly record struct DemandPoint(double Day, double Mean);

/// <summary>An order that arrives so many days from now.</summary>
public sealed record StockArrival(double Day, int Quantity);

/// <summary>Parts on hand, and parts on their way.</summary>
/// <param name="OnHand">Negative for a backorder.</param>
public sealed record Supply(int OnHand, IReadOnlyList<StockArrival> Arrivals)
{
    /// <summary>A demand that is less likely than this is not worth following back through the arrivals.</summary>
    private const double NegligibleChance = 1e-12;

    /// <summary>Standard deviations that a binomial count is followed on each side; the rest is negligible.</summary>
    private const double BinomialDeviations = 7;

    /// <summary>Further counts on each side, as a small mean has a longer tail than a normal one.</summary>
    private const double BinomialPadding = 7;

    internal static int Capped(long count) => (int)Math.Clamp(count, -int.MaxValue, int.MaxValue);

    internal int OnOrderBy(double day) =>
        Capped(Arrivals.Where(arrival => arrival.Day <= day).Sum(arrival => (long)arrival.Quantity));

    internal int AvailableBy(double day) => Capped((long)OnHand + OnOrderBy(day));

    /// <summary>
    /// Stock must also last until each arrival. Given the total, failures fall independently along the expected curve
    /// (exactly so for a mixed Poisson process), so the count before each arrival is a binomial thinning of the count
    /// after it.
    /// </summary>
    /// <param name="demand">Over the horizon, with the parts awaiting a spare.</param>
    /// <param name="expected">Cumulative expected demand by day, from day 0 with the parts awaiting a spare.</param>
    internal double ChanceOfStockOut(DemandDistribution demand, double horizonDays, IReadOnlyList<DemandPoint> expected)
    {
        var awaiting = (int)expected[0].Mean;

        // Going back from the horizon: the chance of each number of failures so far, with no stock-out from here on.
        var safe = SafeAtHorizon(demand, awaiting, AvailableBy(horizonDays));
        var laterDay = horizonDays;
        foreach (var day in ArrivalDaysLatestFirst(horizonDays))
        {
            var failuresByDay = ExpectedBy(expected, day) - awaiting;
            var failuresByLaterDay = ExpectedBy(expected, laterDay) - awaiting;
            var share = failuresByLaterDay > 0 ? Math.Clamp(failuresByDay / failuresByLaterDay, 0, 1) : 1;

            var justBefore = Math.BitDecrement(day);
            safe = Thinned(safe, share, mostFailures: AvailableBy(justBefore) - awaiting);
            laterDay = day;
        }

        return Math.Clamp(1 - safe.Values.Sum(), 0, 1);
    }

    /// <summary>The chance of each number of new failures that the available parts would cover.</summary>
    private static Dictionary<int, double> SafeAtHorizon(DemandDistribution demand, int awaiting, int available)
    {
        var safe = new Dictionary<int, double>();
        for (var i = 0; i < demand.Probabilities.Length; i++)
        {
            var needed = demand.First + i;
            var chance = demand.Probabilities[i];
            if (needed <= available && chance > NegligibleChance)
            {
                safe[needed - awaiting] = chance;
            }
        }

        return safe;
    }

    private IEnumerable<double> ArrivalDaysLatestFirst(double horizonDays)
    {
        var days = Arrivals.Select(arrival => arrival.Day).Where(day => day > 0 && day <= horizonDays);
        return days.Distinct().OrderDescending();
    }

    /// <summary>
    /// The chance of each number of earlier failures, up to <paramref name="mostFailures"/>, if each failure is an
    /// earlier one with probability <paramref name="share"/>.
    /// </summary>
    private static Dictionary<int, double> Thinned(Dictionary<int, double> chances, double share, int mostFailures)
    {
        var thinned = new Dictionary<int, double>();
        foreach (var (failures, chance) in chances)
        {
            var mean = failures * share;
            var reach = BinomialDeviations * Math.Sqrt(mean * (1 - share)) + BinomialPadding;
            var from = (int)Math.Max(0, mean - reach);
            var to = (int)Math.Min(Math.Min(mostFailures, failures), mean + reach);
            for (var earlier = from; earlier <= to; earlier++)
            {
                var jointChance = chance * Binomial.PMF(share, failures, earlier);
                thinned[earlier] = thinned.GetValueOrDefault(earlier) + jointChance;
            }
        }

        return thinned;
    }

    /// <summary>Days from now until expected demand first passes supply; null if not within its curve.</summary>
    internal double? DayOfStockOut(IReadOnlyList<DemandPoint> expected)
    {
        for (var day = 0; day <= expected[^1].Day; day++)
        {
            if (ExpectedBy(expected, day) > AvailableBy(day))
            {
                return day;
            }
        }

        return null;
    }

    /// <summary>By linear interpolation between the curve's points.</summary>
    private static double ExpectedBy(IReadOnlyList<DemandPoint> curve, double day)
    {
        var next = 1;
        while (next < curve.Count - 1 && curve[next].Day < day)
        {
            next++;
        }

        var before = curve[next - 1];
        var after = curve[next];
        return before.Mean + (after.Mean - before.Mean) * (day - before.Day) / (after.Day - before.Day);
    }
}
