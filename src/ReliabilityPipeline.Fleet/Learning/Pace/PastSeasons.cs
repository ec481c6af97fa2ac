using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Exposure;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>
/// The season that a run of periods showed up to any date: each month against the year around it, pulled towards its
/// neighbours and a lent season as far as its counts are thin or noisy. The referee decides whether it is real.
/// </summary>
internal sealed class PastSeasons
{
    /// <summary>The variance of a season's factors about the lent ones: a peak of twice the mean is believable.</summary>
    private const double SeasonVariance = 0.25;

    /// <summary>The variance of one month about its neighbours, which leaves room for a sharp start or end.</summary>
    private const double MonthVariance = 0.1;

    private readonly IReadOnlyList<CountedPeriod> _periods;
    private readonly int _perYear;

    /// <summary>Over the first so many periods.</summary>
    private readonly Experience[] _totals;

    /// <param name="periods">Consecutive, and of about one length.</param>
    public PastSeasons(IReadOnlyList<CountedPeriod> periods)
    {
        _periods = periods;
        _perYear = (int)Math.Round(Season.Months / periods[^1].Months);
        Shares = [.. periods.Select(period => Season.SharesOf(period.Span))];

        _totals = new Experience[periods.Count + 1];
        foreach (var (index, period) in periods.Index())
        {
            _totals[index + 1] = _totals[index].Plus(period.Count, period.Exposure);
        }
    }

    /// <summary>The <see cref="Season.SharesOf"/> each period.</summary>
    public double[][] Shares { get; }

    /// <summary>From the first <paramref name="end"/> periods. Under a year of them shows nothing.</summary>
    public Season After(int end, Season lent)
    {
        if (end < _perYear)
        {
            return lent;
        }

        var level = new double[end];
        var taken = new double[Season.Months];
        var expected = new double[Season.Months];
        for (var period = 0; period < end; period++)
        {
            level[period] = _periods[period].Exposure * RateOfYearAround(period, end);
            TensorPrimitives.MultiplyAdd(Shares[period], _periods[period].Count, taken, taken);
            TensorPrimitives.MultiplyAdd(Shares[period], level[period], expected, expected);
        }

        // A season adds to the steps between months, and good and bad years to those between years.
        var hasYearsToCompare = end >= _perYear + _perYear / 2;
        var betweenYears = hasYearsToCompare ? Dispersion(level, _perYear) : double.PositiveInfinity;
        var dispersion = Math.Max(1, Math.Min(Dispersion(level, lag: 1), betweenYears));

        double Pulled(double count, double usual, double towards, double variance) =>
            (count + towards * dispersion / variance) / (usual + dispersion / variance);

        var factors = new double[Season.Months];
        for (var month = 0; month < Season.Months; month++)
        {
            var broad = Pulled(Around(taken, month), Around(expected, month), lent.Factors[month], SeasonVariance);
            factors[month] = Pulled(taken[month], expected[month], broad, MonthVariance);
        }

        return new Season(factors);
    }

    /// <summary>A month, and half of each of its neighbours.</summary>
    private static double Around(double[] byMonth, int month) =>
        byMonth[month]
        + (byMonth[(month + 1) % Season.Months] + byMonth[(month + Season.Months - 1) % Season.Months]) / 2;

    private double RateOfYearAround(int period, int end)
    {
        var first = Math.Clamp(period - _perYear / 2, 0, end - _perYear);
        var (before, after) = (_totals[first], _totals[first + _perYear]);
        var exposure = after.Exposure - before.Exposure;
        return exposure > 0 ? (after.Count - before.Count) / exposure : 0;
    }

    /// <summary>The variance ÷ mean of a count, judged by the differences between periods this far apart.</summary>
    private double Dispersion(double[] level, int lag)
    {
        double squares = 0;
        double expected = 0;
        for (var later = lag; later < level.Length; later++)
        {
            var earlier = later - lag;
            var step = _periods[later].Count - level[later] - (_periods[earlier].Count - level[earlier]);
            squares += step * step;
            expected += level[later] + level[earlier];
        }

        return expected > 0 ? squares / expected : 1;
    }
}
