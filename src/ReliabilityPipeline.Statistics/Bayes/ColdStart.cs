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

    /// <summary>
    /// The wear-out reading gives only a second opinion on the stock level, so it takes fewer models.
    /// </summary>
    private const int WearOutDraws = 40;

    /// <summary>Keeps the Weibull scale finite where a quantile of the rate underflows to 0.</summary>
    private const double LeastRate = 1e-100;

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
        return exposure > 0 ? new ColdStart(PosteriorShape(data, prior), exposure) : null;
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

    /// <summary>
    /// The same evidence read as wear-out: a Weibull of shape 2, whose rate per squared age has a gamma posterior too.
    /// The models stand at even quantiles of it, with equal weights.
    /// </summary>
    public static IReadOnlyList<WeightedModel> AsWearOut(LifeData data, LifePrior? prior)
    {
        // At shape 2, scale² = mean² × 4/π.
        var priorSquares = prior is null ? 0 : prior.Weight * prior.MeanLife * prior.MeanLife * 4 / Math.PI;
        var squares = data.Rows.Sum(ExposureInSquaredAge) + priorSquares;
        var shape = PosteriorShape(data, prior);

        var models = new List<WeightedModel>();
        for (var i = 0; i < WearOutDraws; i++)
        {
            var rate = Tails.GammaQuantile(shape, (i + 0.5) / WearOutDraws);
            var scale = Math.Sqrt(squares / Math.Max(rate, LeastRate));
            models.Add(new WeightedModel(new Weibull(2, scale), 1.0 / WearOutDraws));
        }

        return models;
    }

    private static double PosteriorShape(LifeData data, LifePrior? prior) =>
        data.Failures + (prior?.Weight ?? JeffreysFailures);

    private static double ExposureInSquaredAge(Lifetime row)
    {
        var end = row.IsSurvivor ? row.Lower : (row.LastAlive + row.Upper) / 2;
        return row.Count * (Math.Pow(end, 2) - row.Entry * row.Entry);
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
