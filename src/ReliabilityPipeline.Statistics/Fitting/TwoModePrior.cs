using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// The weak default prior of the two-mode models, as a density over their coordinates: for each mode
/// ln shape ~ N(ln 1.5, 1) and ln scale ~ N(ln oldest age, 2.5²), and a share that is uniform on (0, 1).
/// </summary>
internal sealed class TwoModePrior(TwoModeFamily family, LikelihoodTerms terms, double referenceAge)
{
    /// <summary>
    /// The standard deviation of ln scale: wide, as under heavy censoring a scale lies far past the data.
    /// </summary>
    private const double ScaleSpread = 2.5;

    /// <summary>The standard deviation of ln shape, which admits early failures and steep wear-out alike.</summary>
    private const double ShapeSpread = 1;

    /// <summary>ln 1.5: the prior is centred on mild wear-out.</summary>
    private const double ShapeCentre = 0.4054651081081644;

    private readonly double _scaleCentre = Math.Log(terms.OldestAge / referenceAge);

    /// <summary>The log density, up to a constant.</summary>
    public double LogDensity(double[] point)
    {
        var total = family.HasShare ? LogDensityOfShare(point[^1]) : 0;
        for (var mode = 0; mode < family.Modes; mode++)
        {
            total += LogDensityOfMode(point[2 * mode], point[2 * mode + 1]);
        }

        return total;
    }

    public double LogDensityOfMode(double logScale, double logShape)
    {
        var scaleScore = (logScale - _scaleCentre) / ScaleSpread;
        var shapeScore = (logShape - ShapeCentre) / ShapeSpread;
        return -(scaleScore * scaleScore + shapeScore * shapeScore) / 2;
    }

    /// <summary>A random point from the prior, held within the family's ranges.</summary>
    public double[] Draw(SeededRandom random)
    {
        var point = new double[family.Coordinates.Length];
        for (var mode = 0; mode < family.Modes; mode++)
        {
            point[2 * mode] = _scaleCentre + ScaleSpread * random.NextNormal();
            point[2 * mode + 1] = ShapeCentre + ShapeSpread * random.NextNormal();
        }

        if (family.HasShare)
        {
            point[^1] = LogMath.Logit(random.NextDouble());
        }

        for (var i = 0; i < point.Length; i++)
        {
            var range = family.Coordinates[i];
            point[i] = Math.Clamp(point[i], range.Lower, range.Upper);
        }

        return point;
    }

    /// <summary>A uniform share p has the density p(1 − p) over its logit.</summary>
    private static double LogDensityOfShare(double logit) => -LogMath.Add(0, logit) - LogMath.Add(0, -logit);
}
