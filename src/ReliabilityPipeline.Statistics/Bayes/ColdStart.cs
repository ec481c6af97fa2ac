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
        var model = new ColdStart(data.Failures + (prior?.Weight ?? 0.5), data.Exposure + (prior is null ? 0 : prior.Weight * prior.MeanLife));
        return model.Exposure > 0 ? model : null;
    }

    /// <summary>The posterior as a quadrature rule. Cells are even in √rate, the scale on which Poisson noise is constant.</summary>
    public IReadOnlyList<WeightedModel> Quadrature()
    {
        double from = Math.Sqrt(Tails.GammaQuantile(Shape, 1e-9)), to = Math.Sqrt(Tails.GammaQuantile(Shape, 1 - 1e-7));
        double[] edges = [0, .. Enumerable.Range(1, Nodes - 1).Select(i => Math.Pow(from + (to - from) * i / Nodes, 2)), double.PositiveInfinity];
        return [.. edges.Zip(edges.Skip(1), (lower, upper) => (Mass: Mass(Shape, lower, upper), Moment: Shape * Mass(Shape + 1, lower, upper)))
            .Where(cell => cell.Mass > 0 && cell.Moment > 0)
            .Select(cell => new WeightedModel(new Exponential(cell.Moment / cell.Mass / Exposure), cell.Mass))];
    }

    private static double Mass(double shape, double lower, double upper) => Math.Exp(LogMath.Subtract(Tails.GammaLogSurvival(shape, lower), Tails.GammaLogSurvival(shape, upper)));
}
