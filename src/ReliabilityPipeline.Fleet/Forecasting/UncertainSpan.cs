using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The demand over a span whose length is itself in doubt.</summary>
internal static class UncertainSpan
{
    /// <summary>Lengths are tried this many standard deviations to each side.</summary>
    private const int Reach = 3;

    private const int LengthsPerDeviation = 4;

    /// <summary>A smaller spread moves no level.</summary>
    private const double LeastVariation = 0.01;

    /// <summary>Bounds the width of the result, which is held count by count.</summary>
    private const double MostVariation = 1;

    /// <summary>Multiplies a demand by a lognormal length with a mean of 1.</summary>
    /// <param name="variation">The length's standard deviation ÷ its mean.</param>
    public static DemandDistribution Widen(DemandDistribution demand, double variation)
    {
        if (variation < LeastVariation)
        {
            return demand;
        }

        var sigma = Math.Sqrt(Math.Log(1 + Math.Pow(Math.Min(variation, MostVariation), 2)));
        var steps = Enumerable.Range(-Reach * LengthsPerDeviation, 2 * Reach * LengthsPerDeviation + 1);
        var deviations = steps.Select(step => (double)step / LengthsPerDeviation).ToList();
        var weights = deviations.ConvertAll(deviation => Math.Exp(-deviation * deviation / 2));
        var lengths = deviations.ConvertAll(deviation => Math.Exp(sigma * deviation));
        var meanLength = lengths.Zip(weights, (length, weight) => length * weight).Sum() / weights.Sum();

        var chances = new double[(int)(demand.Last * lengths[^1] / meanLength) + 2];
        foreach (var (length, weight) in lengths.Zip(weights))
        {
            for (var i = 0; i < demand.Probabilities.Length; i++)
            {
                // A count between two whole ones is shared between them, which keeps the mean.
                var count = (demand.First + i) * length / meanLength;
                var below = (int)count;
                chances[below] += weight * demand.Probabilities[i] * (1 - (count - below));
                chances[below + 1] += weight * demand.Probabilities[i] * (count - below);
            }
        }

        return DemandDistribution.Trimmed(0, chances, DemandDistribution.Negligible);
    }
}
