using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Weighs an abrupt stop of the claims, at some age or usage, against a hazard that bends smoothly. Only the stretch
/// around the stop counts, so the far ends of the life curve have no say.
/// </summary>
internal static class AbruptStop
{
    /// <summary>Goodwill and wrong readings leave some claims past a cover: at most this share of those to be expected.</summary>
    public const double LargestLeak = 0.12;

    /// <summary>The cells lie between these multiples of the stop.</summary>
    private static readonly double[] Edges = [0.4, 0.55, 0.7, 0.85, 1, 1.1, 1.3, 1.6, 2.2, 3.2];
    private const int CellsBefore = 4;

    /// <summary>A Weibull's slope is its shape less 1.</summary>
    private const double UsualSlope = 0.5;
    private const double SlopeWidth = 1.5;

    /// <summary>
    /// The ln of a smooth hazard is a parabola in ln age. Most are level or rise, but where a weak share dies out they
    /// fall ever faster, so the prior on the slope has long tails.
    /// </summary>
    private static readonly (double Slope, double Bend, double LogPrior)[] Curves =
    [
        .. from slope in Enumerable.Range(-16, 27).Select(half => half / 2.0)
        from bend in ((double Size, double Chance)[])[(1, 0.1), (0, 0.55), (-1, 0.2), (-2.5, 0.1), (-5, 0.05)]
        select (
            slope,
            bend.Size,
            Math.Log(bend.Chance) - 1.5 * Math.Log(1 + Math.Pow((slope - UsualSlope) / SlopeWidth, 2))
        ),
    ];

    /// <summary>The share of the claims past a stop that is on record all the same.</summary>
    private static readonly (double Share, double Chance)[] Leaks = [(0.002, 0.7), (0.03, 0.2), (0.1, 0.1)];

    /// <summary>The ln of the Bayes factor for a stop; 0 if too many claims lie past it.</summary>
    /// <param name="claims">The age or usage of each.</param>
    /// <param name="watched">The stretch of it over which each vehicle was watched.</param>
    public static double Gain(double stop, IReadOnlyList<double> claims, IReadOnlyList<DaySpan> watched)
    {
        DaySpan[] cells = [.. Edges.Zip(Edges.Skip(1), (from, to) => new DaySpan(from * stop, to * stop))];
        var counts = Array.ConvertAll(cells, cell => (double)claims.Count(cell.Contains));
        var exposures = Array.ConvertAll(cells, cell => watched.Sum(cell.Overlap));

        var rateBefore = counts[..CellsBefore].Sum() / exposures[..CellsBefore].Sum();
        var expectedPast = rateBefore * watched.Sum(new DaySpan(stop, double.PositiveInfinity).Overlap);
        if (!(claims.Count(claim => claim > stop) < LargestLeak * expectedPast))
        {
            return 0;
        }

        var withStop = Leaks
            .Select(leak => Math.Log(leak.Chance) + LogEvidence(counts, exposures, leak.Share))
            .Aggregate(LogMath.Add);
        return withStop - LogEvidence(counts, exposures, leak: 1);
    }

    /// <summary>Of how the claims are shared among the cells, if only a share of those past the stop is on record.</summary>
    private static double LogEvidence(double[] counts, double[] exposures, double leak)
    {
        var total = double.NegativeInfinity;
        var claims = counts.Sum();
        foreach (var (slope, bend, logPrior) in Curves)
        {
            double expected = 0;
            double logLikelihood = 0;
            for (var cell = 0; cell < counts.Length; cell++)
            {
                var logAge = Math.Log((Edges[cell] + Edges[cell + 1]) / 2);
                var logRate = slope * logAge + bend * logAge * logAge + (cell < CellsBefore ? 0 : Math.Log(leak));
                expected += exposures[cell] * Math.Exp(logRate);
                logLikelihood += counts[cell] * logRate;
            }

            total = LogMath.Add(total, logPrior + logLikelihood - claims * Math.Log(expected));
        }

        return total;
    }
}
