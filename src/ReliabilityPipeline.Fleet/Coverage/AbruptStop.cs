using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Weighs an abrupt stop of the claims, at some age or usage, against a hazard that bends smoothly. Only the stretch
/// around the stop counts, so the far ends of the life curve have no say.
/// </summary>
internal static class AbruptStop
{
    /// <summary>
    /// Goodwill and wrong readings leave some claims past a cover: at most this share of those to be expected.
    /// </summary>
    public const double LargestLeak = 0.12;

    /// <summary>
    /// About one vehicle in seven falls silent for reasons of its own: it is parked, sold or serviced elsewhere. So
    /// however many claims it used to have, its silence is worth at most this ln of the odds.
    /// </summary>
    private const double MostGainOfVehicle = 2;

    /// <summary>The cells lie between these multiples of the stop.</summary>
    private static readonly double[] Edges = [0.4, 0.55, 0.7, 0.85, 1, 1.1, 1.3, 1.6, 2.2, 3.2];
    private const int CellsBefore = 4;

    /// <summary>A Weibull's slope is its shape less 1.</summary>
    private const double UsualSlope = 0.5;
    private const double SlopeWidth = 1.5;

    private static readonly (double Size, double Chance)[] Bends =
    [
        (1, 0.1),
        (0, 0.55),
        (-1, 0.2),
        (-2.5, 0.1),
        (-5, 0.05),
    ];

    /// <summary>The weight of each wave, where the commonest smooth hazard has about a half.</summary>
    private const double WeightOfWave = 0.02;

    /// <summary>
    /// The ln of a smooth hazard is a parabola in ln age. Most are level or rise, but where a weak share dies out they
    /// fall ever faster, so the prior on the slope has long tails.
    /// </summary>
    private static IEnumerable<Curve> Parabolas =>
        from slope in Enumerable.Range(-16, 27).Select(half => half / 2.0)
        from bend in Bends
        let ofSlope = -1.5 * Math.Log(1 + Math.Pow((slope - UsualSlope) / SlopeWidth, 2))
        select Curve.Of(
            age => slope * Math.Log(age) + bend.Size * Math.Pow(Math.Log(age), 2),
            Math.Log(bend.Chance) + ofSlope
        );

    /// <summary>
    /// A steep wear-out comes as a wave, of a Weibull's density. After it all the parts are new again.
    /// </summary>
    private static IEnumerable<Curve> Waves =>
        from shape in (double[])[4, 6, 9]
        from scale in (double[])[0.6, 0.7, 0.8, 0.9]
        select Curve.Of(age => (shape - 1) * Math.Log(age) - Math.Pow(age / scale, shape), Math.Log(WeightOfWave));

    private static readonly Curve[] Smooth = [.. Parabolas];
    private static readonly Curve[] SmoothOrWave = [.. Smooth, .. Waves];

    /// <summary>The share of the claims past a stop that is on record all the same.</summary>
    private static readonly (double Share, double Chance)[] Leaks = [(0.002, 0.7), (0.03, 0.2), (0.1, 0.1)];

    /// <summary>The ln of the odds for a stop; 0 if too many claims lie past it, or too few vehicles.</summary>
    /// <param name="claims">The age or usage of each.</param>
    /// <param name="watched">The stretch of it over which each vehicle was watched.</param>
    /// <param name="mayBeWave">Whether so many of the vehicles have claimed that they may all be worn out.</param>
    /// <param name="doubt">The ln of the odds against it beforehand.</param>
    public static double LogOdds(double stop, double[] claims, DaySpan[] watched, bool mayBeWave, double doubt)
    {
        // Most stops fail this test, so the cells are filled only after it.
        var before = new DaySpan(Edges[0] * stop, stop);
        var rateBefore = claims.Count(before.Contains) / Exposure(before, watched);
        var past = new DaySpan(stop, double.PositiveInfinity);
        var expectedPast = rateBefore * Exposure(past, watched);
        var isQuietPast = expectedPast > 1 && claims.Count(claim => claim > stop) < LargestLeak * expectedPast;
        if (!isQuietPast)
        {
            return 0;
        }

        var vehiclesMissed = watched.Sum(stretch => 1 - Math.Exp(-rateBefore * past.Overlap(stretch)));
        if (vehiclesMissed * MostGainOfVehicle <= doubt)
        {
            return 0;
        }

        DaySpan[] cells = [.. Edges.Zip(Edges.Skip(1), (from, to) => new DaySpan(from * stop, to * stop))];
        var counts = Array.ConvertAll(cells, cell => (double)claims.Count(cell.Contains));
        var exposures = Array.ConvertAll(cells, cell => Exposure(cell, watched));
        var curves = mayBeWave ? SmoothOrWave : Smooth;
        var withStop = Leaks
            .Select(leak => Math.Log(leak.Chance) + LogEvidence(curves, counts, exposures, leak.Share))
            .Aggregate(LogMath.Add);
        return withStop - LogEvidence(curves, counts, exposures, leak: 1) - doubt;
    }

    private static double Exposure(DaySpan cell, DaySpan[] watched)
    {
        double total = 0;
        foreach (var stretch in watched)
        {
            total += cell.Overlap(stretch);
        }

        return total;
    }

    /// <summary>
    /// Of how the claims are shared among the cells, if only a share of those past the stop is on record.
    /// </summary>
    private static double LogEvidence(Curve[] curves, double[] counts, double[] exposures, double leak)
    {
        var total = double.NegativeInfinity;
        var claims = counts.Sum();
        var ofLeak = counts[CellsBefore..].Sum() * Math.Log(leak);
        foreach (var (logRates, rates, logPrior) in curves)
        {
            double expected = 0;
            var logLikelihood = ofLeak;
            for (var cell = 0; cell < counts.Length; cell++)
            {
                expected += exposures[cell] * rates[cell] * (cell < CellsBefore ? 1 : leak);
                logLikelihood += counts[cell] * logRates[cell];
            }

            total = LogMath.Add(total, logPrior + logLikelihood - claims * Math.Log(expected));
        }

        return total;
    }

    /// <summary>A course that the rate of claims may take through the cells, up to a factor.</summary>
    private sealed record Curve(double[] LogRates, double[] Rates, double LogPrior)
    {
        /// <summary>Keeps the far tail of a wave from rounding to nothing.</summary>
        private const double LowestLogRate = -30;

        /// <param name="logRateAt">Takes a multiple of the stop.</param>
        public static Curve Of(Func<double, double> logRateAt, double logPrior)
        {
            var middles = Edges.Zip(Edges.Skip(1), (from, to) => (from + to) / 2);
            double[] logRates = [.. middles.Select(age => Math.Max(LowestLogRate, logRateAt(age)))];
            return new Curve(logRates, Array.ConvertAll(logRates, Math.Exp), logPrior);
        }
    }
}
