using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>A belief about the mean life.</summary>
/// <param name="MeanLife">The believed mean, in the unit of the ages.</param>
/// <param name="Weight">How many observed failures the belief is worth.</param>
public sealed record LifePrior(double MeanLife, double Weight);

/// <summary>
/// A constant failure rate with posterior Gamma(<paramref name="Shape"/>, rate <paramref name="Exposure"/>); its demand
/// is negative binomial.
/// </summary>
/// <remarks>
/// Shape and exposure must both be above 0. A prior supplies the shape where nothing has failed, so the rate is never
/// 0. This is a belief about a rate and not a life distribution: <see cref="ModelSpec.ToDistribution"/> does not read
/// its <see cref="Spec"/>, and <see cref="Quadrature"/> gives the models that it stands for.
/// </remarks>
/// <param name="Shape">The failures seen, plus the prior's.</param>
/// <param name="Exposure">The total time at risk, plus the prior's, in the unit of the ages.</param>
public sealed record ColdStart(double Shape, double Exposure)
{
    /// <summary>The name of this model in reports and in a <see cref="ModelSpec"/>.</summary>
    public const string Family = "cold-start";

    /// <summary>With fewer failures than this, nothing but a constant rate can be estimated.</summary>
    public const int MinFailuresForSelection = 3;

    /// <summary>Jeffreys's prior for a rate is worth half a failure in no exposure.</summary>
    private const double JeffreysFailures = 0.5;

    /// <summary>The cells of the quadrature. Each becomes a model that a forecast has to mix over.</summary>
    private const int Cells = 200;

    /// <summary>The posterior mass below the even cells, which the first cell takes in.</summary>
    private const double LowerTail = 1e-9;

    /// <summary>The posterior mass above the even cells, which the last cell takes in.</summary>
    private const double UpperTail = 1e-7;

    /// <summary>The posterior mean, in failures per unit of age.</summary>
    public double Rate => Shape / Exposure;

    /// <summary>The family and parameters, as they are reported and stored.</summary>
    public ModelSpec Spec => ModelSpec.Of(Family, ("rate", Rate), ("shape", Shape), ("exposure", Exposure));

    /// <summary>
    /// The posterior given the data. Without a prior, Jeffreys's: half a failure in no exposure. Null when there is
    /// neither prior nor exposure.
    /// </summary>
    public static ColdStart? Of(LifeData data, LifePrior? prior)
    {
        var priorExposure = prior is null ? 0 : prior.Weight * prior.MeanLife;
        var exposure = data.Exposure + priorExposure;
        var shape = data.Failures + (prior?.Weight ?? JeffreysFailures);
        return exposure > 0 ? new ColdStart(shape, exposure) : null;
    }

    /// <summary>
    /// The posterior as a quadrature rule: exponential models whose weights sum to 1. Cells are even in √rate, the
    /// scale on which Poisson noise is constant.
    /// </summary>
    public IReadOnlyList<WeightedModel> Quadrature()
    {
        var edges = CellEdges();
        var models = new List<WeightedModel>();
        for (var cell = 0; cell < Cells; cell++)
        {
            var mass = GammaMass(Shape, edges[cell], edges[cell + 1]);
            var moment = Shape * GammaMass(Shape + 1, edges[cell], edges[cell + 1]);
            if (mass > 0 && moment > 0)
            {
                var meanRate = moment / mass / Exposure;
                models.Add(new WeightedModel(new Exponential(meanRate), mass));
            }
        }

        return models;
    }

    /// <summary>From 0 to infinity, in rate × exposure.</summary>
    private double[] CellEdges()
    {
        var from = Math.Sqrt(Tails.GammaQuantile(Shape, LowerTail));
        var to = Math.Sqrt(Tails.GammaQuantile(Shape, 1 - UpperTail));
        var inner = Enumerable.Range(1, Cells - 1).Select(i => Math.Pow(from + (to - from) * i / Cells, 2));
        return [0, .. inner, double.PositiveInfinity];
    }

    private static double GammaMass(double shape, double lower, double upper) =>
        Math.Exp(LogMath.Subtract(Tails.GammaLogSurvival(shape, lower), Tails.GammaLogSurvival(shape, upper)));
}
