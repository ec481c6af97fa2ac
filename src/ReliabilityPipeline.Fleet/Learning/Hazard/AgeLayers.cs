using ReliabilityPipeline.Statistics.Bayes;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>The layers that depend on a part's age: a Weibull, and a bend away from it.</summary>
internal static class AgeLayers
{
    /// <summary>The position of the slope among a fit's weights.</summary>
    public const int SlopeWeight = 1;

    /// <summary>
    /// The slope's prior is normal, so it is widened to reach as far as the long tail of the shape's.
    /// </summary>
    private const double SlopeWidening = 1.3;

    /// <summary>The level starts from the crude rate, so this is wide enough to leave it free.</summary>
    private const double LevelSpread = 5;

    private const double BendChance = 0.3;

    /// <summary>Bumps this far apart in log age, and this wide, can draw a bathtub but not a spike.</summary>
    private const double BumpWidth = 0.6;

    /// <summary>The bend is level below this share of the oldest age, where log age would stretch for ever.</summary>
    private const double YoungShare = 0.03;

    /// <summary>Past this multiple of the oldest age, the curve has returned to the Weibull.</summary>
    private const double BendReach = 3;

    /// <summary>A slight bend and a strong one, as standard deviations of the log hazard.</summary>
    private static readonly double[] BendSizes = [0.4, 1.1];

    /// <summary>The level, and the slope of log hazard against log age, which is the shape less 1.</summary>
    /// <param name="logAges">Of each level, less that of the typical age.</param>
    public static Layer Weibull(
        Factor factor,
        IEnumerable<double> logAges,
        LogScaleBelief shape,
        double levelSpread = LevelSpread
    )
    {
        var slopeSpread = SlopeWidening * shape.Usual * shape.Spread;
        double[] level = [.. Enumerable.Repeat(levelSpread, factor.Count)];
        double[] slope = [.. logAges.Select(logAge => slopeSpread * logAge)];
        return new Layer(LayerKind.Age, factor, [new Variant(1, [level, slope])]);
    }

    /// <param name="ages">Of each level, as a share of the oldest age seen.</param>
    public static Layer Bend(Factor factor, IEnumerable<double> ages)
    {
        double[] positions = [.. ages.Select(age => Math.Log(age + YoungShare))];
        var bumps = new List<double[]>();
        for (var centre = Math.Log(YoungShare); centre < Math.Log(BendReach); centre += BumpWidth)
        {
            bumps.Add([.. positions.Select(position => Bump((position - centre) / BumpWidth))]);
        }

        return Layer.Optional(LayerKind.Bend, factor, Layer.InSizes(BendChance, BendSizes, [.. bumps]));
    }

    /// <summary>Scaled so that the squares of bumps one width apart sum to 1.</summary>
    private static double Bump(double distance) => Math.Exp(-distance * distance / 2) / Math.Pow(Math.PI, 0.25);
}
