using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>What multiplies demand in each twelfth of the year. The factors average 1.</summary>
internal sealed class Season
{
    public const int Months = 12;

    private readonly double[] _factors;

    /// <param name="factors">From January, in any unit.</param>
    public Season(double[] factors)
    {
        var mean = factors.Average();
        _factors = Array.ConvertAll(factors, factor => factor / mean);
    }

    public static Season None { get; } = new([.. Enumerable.Repeat(1.0, Months)]);

    public ReadOnlySpan<double> Factors => _factors;

    /// <summary>The share of some days that falls in each twelfth of the year.</summary>
    public static double[] SharesOf(DaySpan span)
    {
        var shares = new double[Months];
        var (from, to) = (span.From / Days.PerMonth, span.To / Days.PerMonth);
        for (var month = (int)Math.Floor(from); month < to; month++)
        {
            var overlap = Math.Min(to, month + 1) - Math.Max(from, month);
            shares[(month % Months + Months) % Months] += overlap / (to - from);
        }

        return shares;
    }

    /// <summary>The mean factor over days with these <see cref="SharesOf"/>.</summary>
    public double Over(double[] shares) => TensorPrimitives.Dot<double>(_factors, shares);
}
