using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>
/// Many possible outcomes of some claims and their cost. Over years the doubt about the model is large and skewed,
/// which two moments would miss. Those of independent parts add up outcome by outcome.
/// </summary>
internal sealed class ClaimFutures
{
    /// <summary>The ends of a 90% range then stray by about a twentieth of a standard deviation.</summary>
    private const int Count = 2000;

    /// <summary>A variance this close to the mean, relatively, is Poisson's.</summary>
    private const double Rounding = 1e-6;

    private readonly Outcomes _claims;
    private readonly Outcomes? _cost;

    private ClaimFutures(Outcomes claims, Outcomes? cost)
    {
        _claims = claims;
        _cost = cost;
    }

    /// <param name="byDraw">The claims under each of the forecast's draws.</param>
    public static ClaimFutures Of(
        ClaimsForecast forecast,
        MeanAndVariance[] byDraw,
        ClaimPrice? price,
        SeededRandom random
    )
    {
        var claims = new double[Count];
        var costs = new double[Count];
        for (var future = 0; future < Count; future++)
        {
            claims[future] = DrawCount(byDraw[random.NextIndex(forecast.Weights)], random);
            costs[future] = price is null ? 0 : DrawCost(claims[future], price, random);
        }

        var mean = MeanAndVariance.OfMixture(byDraw, forecast.Weights).Mean;
        return new ClaimFutures(
            new Outcomes(mean, claims),
            price is null ? null : new Outcomes(mean * price.Mean, costs)
        );
    }

    /// <summary>A part with no price adds its claims alone.</summary>
    public ClaimFutures Plus(ClaimFutures? other) =>
        other is null ? this : new(_claims.Plus(other._claims), _cost?.Plus(other._cost) ?? other._cost);

    public Outlay ToOutlay() => new(_claims.ToEstimate(), _cost?.ToEstimate());

    /// <summary>Binomial or negative binomial, as the variance is below or above the mean.</summary>
    private static double DrawCount(MeanAndVariance claims, SeededRandom random)
    {
        if (claims.Mean <= 0)
        {
            return 0;
        }

        var excess = claims.Variance / claims.Mean - 1;
        if (excess < -Rounding)
        {
            var trials = Math.Ceiling(claims.Mean / -excess);
            return random.NextBinomial((long)trials, claims.Mean / trials);
        }

        var rate = claims.Mean * random.NextFactor(Math.Sqrt(Math.Max(0, excess) / claims.Mean));
        return rate > 0 ? Poisson.Sample(random, rate) : 0;
    }

    private static double DrawCost(double claims, ClaimPrice price, SeededRandom random)
    {
        var mean = claims * price.Mean;
        return mean > 0
            ? mean * random.NextFactor(Math.Sqrt(claims * price.Variance) / mean) * random.NextFactor(price.Doubt)
            : 0;
    }

    /// <param name="Mean">Exact, and not that of the values.</param>
    private sealed record Outcomes(double Mean, double[] Values)
    {
        public Outcomes Plus(Outcomes? other) =>
            other is null ? this : new(Mean + other.Mean, [.. Values.Zip(other.Values, (own, added) => own + added)]);

        public Estimate ToEstimate()
        {
            double[] sorted = [.. Values.Order()];
            return new Estimate(
                Mean,
                sorted[(int)(Estimate.LowShare * Count)],
                sorted[(int)(Estimate.HighShare * Count) - 1]
            );
        }
    }
}
