using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>A rate per unit of exposure, as a gamma distribution. The count is Poisson given the rate.</summary>
/// <param name="Doubt">Its variance ÷ mean².</param>
internal sealed record PaceRate(double Mean, double Doubt)
{
    /// <summary>A wider gamma is nearly all at 0, and the formula for its quantiles fails.</summary>
    private const double MostDoubt = 3;

    /// <summary>The mean rate over the next so many days.</summary>
    public static PaceRate Of(PaceForecast forecast, double days)
    {
        var members = forecast
            .ByMember(days, exposure: 1)
            .Zip(forecast.Weights, (count, weight) => (count, weight))
            .ToList();
        var mean = members.Sum(member => member.weight * member.count.Mean);

        // A count's variance is its mean and the variance of its rate.
        double Spread(CountMoments count) => count.Variance - count.Mean + Math.Pow(count.Mean - mean, 2);

        var variance = members.Sum(member => member.weight * Spread(member.count));
        return new PaceRate(mean, Math.Clamp(variance / (mean * mean), 0, MostDoubt));
    }

    public double Draw(SeededRandom random) => Mean * random.NextFactor(Math.Sqrt(Doubt));

    /// <summary>By Wilson and Hilferty: the cube root of a gamma variable is nearly normal.</summary>
    public double Quantile(double probability)
    {
        var root = 1 - Doubt / 9 + LogMath.NormalQuantile(probability) * Math.Sqrt(Doubt) / 3;
        return Mean * Math.Pow(Math.Max(0, root), 3);
    }
}
