using ReliabilityPipeline.Statistics.Bayes;

namespace ReliabilityPipeline.Fleet.Learning.Priors;

/// <summary>What is believed of a part before its own failures are counted.</summary>
/// <param name="Shape">Its Weibull shape.</param>
/// <param name="Rate">Its failures per vehicle and day; null where there is no catalogue to learn that from.</param>
/// <param name="SeasonChance">That its failures follow the year.</param>
/// <param name="SwingChance">That its rate drifts, and likewise that it has good and bad quarters.</param>
public sealed record PartPrior(LogScaleBelief Shape, LogScaleBelief? Rate, double SeasonChance, double SwingChance)
{
    /// <summary>Leaves a spread of the shape that the grids of shapes can still resolve.</summary>
    private const double LeastShareOfShape = 0.1;

    /// <summary>With nothing to borrow from: seasons are the exception, and a moving rate is common.</summary>
    public static PartPrior Default { get; } =
        new(FewFailures.UsualShape, Rate: null, SeasonChance: 0.25, SwingChance: 0.4);

    /// <summary>
    /// Wear takes time, so in a fleet's first months the shape is believed to be near 1. A few days' ages would
    /// otherwise be raised to a power, and followed far.
    /// </summary>
    internal PartPrior AtMaturity(double maturity)
    {
        var share = Math.Max(LeastShareOfShape, Math.Sqrt(maturity));
        return this with { Shape = Shape with { Usual = Math.Pow(Shape.Usual, share), Spread = share * Shape.Spread } };
    }
}
