using ReliabilityPipeline.Statistics.Bayes;

namespace ReliabilityPipeline.Fleet.Learning.Priors;

/// <summary>What is believed of a part before its own failures are counted.</summary>
/// <param name="Shape">Its Weibull shape.</param>
/// <param name="Rate">Its failures per vehicle and day; null where there is no catalogue to learn that from.</param>
/// <param name="SeasonChance">That its failures follow the year.</param>
/// <param name="SwingChance">That its rate drifts, and likewise that it has good and bad quarters.</param>
public sealed record PartPrior(LogScaleBelief Shape, LogScaleBelief? Rate, double SeasonChance, double SwingChance)
{
    /// <summary>With nothing to borrow from: seasons are the exception, and a moving rate is common.</summary>
    public static PartPrior Default { get; } =
        new(FewFailures.UsualShape, Rate: null, SeasonChance: 0.25, SwingChance: 0.4);
}
