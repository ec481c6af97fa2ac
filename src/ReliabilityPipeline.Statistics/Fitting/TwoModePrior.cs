using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// The weak default prior of the two-mode models, as a density over their coordinates: for each mode
/// ln shape ~ N(ln 1.5, 1) and ln scale ~ N(ln oldest age, 2.5²), and a share that is uniform on (0, 1).
/// </summary>
internal sealed class TwoModePrior(TwoModeFamily family, LikelihoodTerms terms, double referenceAge)
{
    private const double ScaleSpread = 2.5,
        ShapeSpread = 1,
        ShapeCentre = 0.4054651081081644;
    private readonly double _scaleCentre = Math.Log(terms.OldestAge / referenceAge);

    public double LogDensity(double[] point)
    {
        var total = family.HasShare ? -LogMath.Add(0, point[^1]) - LogMath.Add(0, -point[^1]) : 0;
        for (var mode = 0; mode < family.Modes; mode++)
        {
            total += LogDensityOfMode(point[2 * mode], point[2 * mode + 1]);
        }

        return total;
    }

    public double LogDensityOfMode(double logScale, double logShape)
    {
        double scale = (logScale - _scaleCentre) / ScaleSpread,
            shape = (logShape - ShapeCentre) / ShapeSpread;
        return -(scale * scale + shape * shape) / 2;
    }

    public double[] Draw(SeededRandom random) =>
        [
            .. family.Coordinates.Select(
                (range, i) =>
                    Math.Clamp(
                        i == 2 * family.Modes ? LogMath.Logit(random.NextDouble())
                            : i % 2 == 0 ? _scaleCentre + ScaleSpread * random.NextNormal()
                            : ShapeCentre + ShapeSpread * random.NextNormal(),
                        range.Lower,
                        range.Upper
                    )
            ),
        ];
}
