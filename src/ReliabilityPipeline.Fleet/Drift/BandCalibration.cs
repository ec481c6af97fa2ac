namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// How far the true rate is from the reference's in each band of age. The reference's error changes slowly with age, so
/// each band's factor has a gamma prior centred on the next younger band's, and worth at most
/// <paramref name="smoothness"/> failures.
/// </summary>
internal sealed class BandCalibration(int bands, double smoothness)
{
    private readonly double[] _observed = new double[bands],
        _expected = new double[bands];

    public double[] Factors { get; } = [.. Enumerable.Repeat(1.0, bands)];

    /// <summary>How many failures each factor is worth.</summary>
    public double[] Worth { get; } = new double[bands];

    /// <param name="frozenAt">A band with this many failures learns no more.</param>
    public void Learn(double[] observed, double[] expected, double frozenAt = double.PositiveInfinity)
    {
        var (factor, worth) = (1.0, smoothness);
        for (var band = 0; band < bands; band++)
        {
            if (_observed[band] < frozenAt)
            {
                (_observed[band], _expected[band]) = (
                    _observed[band] + observed[band],
                    _expected[band] + expected[band]
                );
            }

            var prior = Prior(worth);
            (Factors[band], Worth[band]) = (factor, worth) = (
                (prior + _observed[band]) / (prior / factor + _expected[band]),
                prior + _observed[band]
            );
        }
    }

    /// <summary>
    /// The log marginal likelihood, up to a constant, of what has been learnt and of further counts at
    /// <paramref name="ratio"/> times the rate.
    /// </summary>
    public double LogEvidence(double[] observed, double[] expected, double ratio)
    {
        var (factor, worth, total) = (1.0, smoothness, 0.0);
        for (var band = 0; band < bands; band++)
        {
            double prior = Prior(worth),
                rate = prior / factor + _expected[band] + ratio * expected[band];
            worth = prior + _observed[band] + observed[band];
            total += observed[band] * Math.Log(ratio) + prior * Math.Log(prior / factor) - worth * Math.Log(rate);
            factor = worth / rate;
        }

        return total;
    }

    private double Prior(double worthOfYounger) => 1 / (1 / smoothness + 1 / worthOfYounger);
}
