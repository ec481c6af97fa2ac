using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>Fits two Weibull subpopulations. The first mode is the shorter-lived.</summary>
internal sealed class MixtureFamily() : TwoModeFamily(modes: 2, shareName: "weight")
{
    /// <summary>
    /// The rare mode of a plateau has e⁻² of the reference age as its scale, to be the shorter-lived.
    /// </summary>
    private const double RareModeLogScale = -2;

    /// <summary>A start's first mode has this cumulative hazard where it ends: most of its units have failed.</summary>
    private const double SpentHazard = 2;

    // In a mixture each mode is steeper than its stretch of the Weibull plot, so the starts steepen the slopes.
    private const double EarlySteepening = 1.3;
    private const double LateSteepening = 1.5;
    private const double WearOutSteepening = 3;
    private const double ClusterSteepening = 4;

    /// <summary>Where on the Weibull plot the first mode may give way to the second. Each is tried.</summary>
    private static readonly double[] Splits = [0.1, 0.25, 0.5, 0.75];

    public override string Name => WeibullMixture.Family;

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new WeibullMixture(LogMath.Logistic(point[4]), Mode(point, 0, referenceAge), Mode(point, 1, referenceAge));

    public override double ChanceOfMode(double[] point, double referenceAge, double age, int mode)
    {
        var shareLogit = point[4];
        var firstLogDensity = Mode(point, 0, referenceAge).LogDensity(age);
        var secondLogDensity = Mode(point, 1, referenceAge).LogDensity(age);
        return ChanceFromLogOdds(shareLogit + firstLogDensity - secondLogDensity, mode);
    }

    public override bool IsInOrder(double[] point) => point[0] <= point[2];

    /// <summary>A single Weibull, beside a short-lived mode so rare that the sample holds none of it.</summary>
    public override IEnumerable<double[]> Plateaus(LikelihoodTerms terms, double referenceAge)
    {
        var single = SingleWeibull(terms, referenceAge);
        var units = terms.FailureCount + terms.Survivors.Weights.Sum();

        double[] rareMode = [RareModeLogScale, 0];
        double[] commonMode = [Math.Log(single.Scale / referenceAge), Math.Log(single.Shape)];
        var shareLogit = -Math.Log(units);
        double[] plateau = [.. rareMode, .. commonMode, shareLogit];
        return [plateau];
    }

    protected override IEnumerable<StartingModel> StartingModels(Weibull single, WeibullPlot plot, double oldestAge)
    {
        foreach (var split in Splits)
        {
            var (splitAge, failedBySplit) = plot.PointAt(split);
            var earlySlope = plot.Slope(0, split);
            var lateSlope = plot.Slope(split, 1);
            var lateHazard = -single.LogSurvival(oldestAge) * (1 - split);

            // A weak subpopulation that is spent by the split, and then the rest.
            var weak = Through(EarlySteepening * earlySlope, splitAge, SpentHazard);
            var rest = Through(LateSteepening * lateSlope, oldestAge, lateHazard);
            yield return new StartingModel([weak, rest], failedBySplit);

            // A subpopulation that fails over the whole range, and steep wear-out of the rest.
            var lingering = Through(earlySlope, oldestAge, SpentHazard);
            var wearOut = Through(WearOutSteepening * lateSlope, oldestAge, lateHazard);
            yield return new StartingModel([lingering, wearOut], failedBySplit);
        }

        // A tight cluster of failures in the middle of a single Weibull.
        var (middleAge, failedByMiddle) = plot.PointAt(0.5);
        var cluster = new Weibull(ClusterSteepening * single.Shape, middleAge);
        yield return new StartingModel([cluster, single], failedByMiddle / 2);
    }
}
