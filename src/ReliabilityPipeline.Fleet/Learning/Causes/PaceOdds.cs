using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Statistics.Bayes;

namespace ReliabilityPipeline.Fleet.Learning.Causes;

/// <summary>
/// How far the recent pace is trusted against the hazard. Structure earns its say where parts wear out, and where it
/// explains the past with no drift or spells left over. The referee's scores move the weight from there.
/// </summary>
/// <param name="Chance">That the pace is the better guide, before any score.</param>
/// <param name="Say">The most weight that it can have.</param>
internal readonly record struct PaceOdds(double Chance, double Say)
{
    /// <summary>Neither method is ruled out beforehand, so that a few periods' scores can overturn the other.</summary>
    private const double LeastChance = 0.1;

    /// <summary>Below this Weibull shape, ageing changes little within a horizon, and the pace keeps up with it.</summary>
    private const double WearOutShape = 1.1;

    /// <summary>The hazard starts from a prior rate, which is worth this many failures unless the part has its own.</summary>
    private const double PriorFailures = 0.5;

    /// <param name="layers">Null where the failures are too few for any.</param>
    public static PaceOdds Of(DemandAsOf asOf, LayeredHazard? layers)
    {
        // A few failures cannot show that the hazard explains them.
        var swingsSeen = layers?.ChanceOf(layer => layer.Kind is LayerKind.Drift or LayerKind.Shocks) ?? 0;
        var swings = double.Lerp(1, swingsSeen, MethodChoice.ShareOfLayers(asOf.Failures));
        var earned = asOf.Maturity * (1 - swings * (1 - ChanceOfWearOut(asOf)));

        // The pace knows of no prior.
        var priorFailures = asOf.History.Source.Prior?.Weight ?? PriorFailures;

        var say = asOf.Failures / (asOf.Failures + priorFailures);
        return new PaceOdds(double.Lerp(1 - LeastChance, LeastChance, earned), say);
    }

    /// <param name="lead">The referee's score of the pace, less that of the hazard.</param>
    public double Weight(double lead) => Say * Referee.Weights([Chance, 1 - Chance], [lead, 0])[0];

    /// <summary>
    /// The default prior on the shape leans to wear-out for safety, which is no evidence. So the odds start even, and
    /// move with what the catalogue and the part's own failures add to it.
    /// </summary>
    private static double ChanceOfWearOut(DemandAsOf asOf)
    {
        var learnt = OddsOfWearOut(asOf.Prior.Shape, [.. new WeibullProfile(asOf.Lives).LogLikelihoods]);
        var byDefault = OddsOfWearOut(PartPrior.Default.Shape, new double[WeibullProfile.Shapes.Count]);
        return 1 / (1 + byDefault / learnt);
    }

    private static double OddsOfWearOut(LogScaleBelief belief, double[] logLikelihoods)
    {
        var shapes = WeibullProfile.Shapes;
        var posterior = Referee.Weights(
            [.. shapes.Select(shape => Math.Exp(belief.LogDensity(shape)))],
            logLikelihoods
        );
        var wearsOut = shapes.Zip(posterior).ToLookup(node => node.First > WearOutShape, node => node.Second);
        return wearsOut[true].Sum() / wearsOut[false].Sum();
    }
}
