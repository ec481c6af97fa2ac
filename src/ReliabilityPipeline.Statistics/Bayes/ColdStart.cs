using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>A belief about the mean life, worth <paramref name="Weight"/> observed failures.</summary>
public sealed record LifePrior(double MeanLife, double Weight);

/// <summary>A constant failure rate with posterior Gamma(<paramref name="Shape"/>, rate <paramref name="Exposure"/>); its demand is negative binomial.</summary>
public sealed record ColdStart(double Shape, double Exposure)
{
    public const string Family = "cold-start";

    /// <summary>With fewer failures than this, nothing but a constant rate can be estimated.</summary>
    public const int MinFailuresForSelection = 3;

    private const int Nodes = 200;

    public double Rate => Shape / Exposure;

    public ModelSpec Spec => ModelSpec.Of(Family, ("rate", Rate), ("shape", Shape), ("exposure", Exposure));

    /// <summary>Without a prior, Jeffreys's: half a failure in no exposure. Null when there is neither prior nor exposure.</summary>
    public static ColdStart? Of(LifeData data, LifePrior? prior)
    {
        var model = new ColdStart(
            data.Failures + (prior?.Weight ?? 0.5),
            data.Exposure + (prior is null ? 0 : prior.Weight * prior.MeanLife)
        );
        return model.Exposure > 0 ? model : null;
    }

    /// <summary>The posterior as a quadrature rule. Cells are even in √rate, the scale on which Poisson noise is constant.</summary>
    public IReadOnlyList<WeightedModel> Quadrature()
    {
        double from = Math.Sqrt(Tails.GammaQuantile(Shape, 1e-9)),
            to = Math.Sqrt(Tails.GammaQuantile(Shape, 1 - 1e-7));
        double[] edges =
        [
            0,
            .. Enumerable.Range(1, Nodes - 1).Select(i => Math.Pow(from + (to - from) * i / Nodes, 2)),
            double.PositiveInfinity,
        ];
        return
        [
            .. edges
                .Zip(edges.Skip(1), (lower, upper) =>
                    (Mass: Mass(Shape, lower, upper), Moment: Shape * Mass(Shape + 1, lower, upper))
                )
                .Where(cell => cell.Mass > 0 && cell.Moment > 0)
                .Select(cell => new WeightedModel(new Exponential(cell.Moment / cell.Mass / Exposure), cell.Mass)),
        ];
    }

    /// <summary>The same evidence read as wear-out: a Weibull of shape 2, whose rate per squared age has a gamma posterior too.</summary>
    public static IReadOnlyList<WeightedModel> AsWearOut(LifeData data, LifePrior? prior)
    {
        const int draws = 40;
        var squares =
            data.Rows.Sum(row =>
                row.Count
                * (Math.Pow(row.IsSurvivor ? row.Lower : (row.LastAlive + row.Upper) / 2, 2) - row.Entry * row.Entry)
            ) + (prior is null ? 0 : prior.Weight * prior.MeanLife * prior.MeanLife * 4 / Math.PI);
        return
        [
            .. Enumerable
                .Range(0, draws)
                .Select(i => Tails.GammaQuantile(data.Failures + (prior?.Weight ?? 0.5), (i + 0.5) / draws))
                .Select(rate => new WeightedModel(
                    new Weibull(2, Math.Sqrt(squares / Math.Max(rate, 1e-100))),
                    1.0 / draws
                )),
        ];
    }

    private static double Mass(double shape, double lower, double upper) =>
        Math.Exp(LogMath.Subtract(Tails.GammaLogSurvival(shape, lower), Tails.GammaLogSurvival(shape, upper)));
}
