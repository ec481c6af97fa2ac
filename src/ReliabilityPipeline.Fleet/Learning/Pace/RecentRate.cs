using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>
/// A plain model of demand: the rate of the last few horizons, with newer ones counting more, and as much scatter
/// beyond Poisson's as they have shown.
/// </summary>
internal sealed class RecentRate
{
    /// <summary>
    /// A horizon counts this much of the one after it, which remembers about as far as a planner's four.
    /// </summary>
    private const double FastestFading = 0.6;

    /// <summary>
    /// For a rare part the memory lengthens until it holds this many, which fix a rate to about a third.
    /// </summary>
    private const double EnoughCount = 10;

    private const double FadingStep = 0.02;

    /// <summary>Scatter is harder to learn than a rate, and so is remembered for longer.</summary>
    private const double ScatterFading = 0.7;

    /// <summary>The belief in Poisson scatter is worth this many horizons.</summary>
    private const double PriorHorizons = 2;

    /// <summary>Jeffreys's prior, so that a count of 0 still leaves some doubt.</summary>
    private const double PriorCount = 0.5;

    private readonly double _count;
    private readonly double _exposure;
    private readonly double _newestExposure;
    private readonly double _squaredErrors = PriorHorizons;
    private readonly double _errorCount = PriorHorizons;

    /// <param name="horizons">Oldest first, each with some exposure.</param>
    private RecentRate(List<Experience> horizons)
    {
        _newestExposure = horizons[^1].Exposure;
        var fading = FadingFor(horizons);
        double squaredErrors = 0;
        double errorCount = 0;
        foreach (var (count, exposure) in horizons)
        {
            if (_exposure > 0)
            {
                var expected = Rate * exposure;
                var poissonVariance = expected * (1 + exposure / _exposure);

                // Measured against the larger side, so that one surprise after a quiet spell does not swamp the rest.
                var variance = poissonVariance * Math.Max(1, (count + expected) / 2 / expected);
                squaredErrors = ScatterFading * squaredErrors + (count - expected) * (count - expected) / variance;
                errorCount = ScatterFading * errorCount + 1;
            }

            _count = fading * _count + count;
            _exposure = fading * _exposure + exposure;
        }

        _squaredErrors += squaredErrors;
        _errorCount += errorCount;
    }

    /// <summary>Per unit of exposure.</summary>
    public double Rate => (_count + PriorCount) / _exposure;

    /// <summary>From the first <paramref name="end"/> periods. Null if nothing was exposed in them.</summary>
    public static RecentRate? Of(
        IReadOnlyList<double> counts,
        IReadOnlyList<double> exposures,
        int end,
        Periods periods
    )
    {
        var horizons = new List<Experience>();
        for (var last = end; last > 0; last -= periods.PerHorizon)
        {
            var inHorizon = Enumerable.Range(0, last).TakeLast(periods.PerHorizon).ToList();
            var exposure = inHorizon.Sum(period => exposures[period]);
            if (exposure > 0)
            {
                horizons.Add(new Experience(inHorizon.Sum(period => counts[period]), exposure));
            }
        }

        horizons.Reverse();
        return horizons.Count == 0 ? null : new RecentRate(horizons);
    }

    /// <summary>
    /// A rate for the next horizon. A Poisson count at such rates has the variance φ μ (1 + μ ÷ count), where the
    /// scatter φ is itself drawn, as a few horizons leave it in doubt.
    /// </summary>
    public double Draw(SeededRandom random)
    {
        var chiSquare = 2 * random.NextGamma(_errorCount / 2);
        var scatter = Math.Max(1, _squaredErrors / chiSquare);
        var expected = Rate * _newestExposure;
        var relativeVariance = scatter / (_count + PriorCount) + (scatter - 1) / Math.Max(1, expected);
        return Rate * random.NextFactor(Math.Sqrt(relativeVariance));
    }

    private static double FadingFor(List<Experience> horizons)
    {
        for (var fading = FastestFading; fading < 1; fading += FadingStep)
        {
            var remembered = horizons.Aggregate(0.0, (sum, horizon) => fading * sum + horizon.Count);
            if (remembered >= EnoughCount)
            {
                return fading;
            }
        }

        return 1;
    }
}
