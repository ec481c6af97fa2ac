using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>Fits one Weibull mode to which only a fraction of the units is open.</summary>
internal sealed class DefectiveFamily() : TwoModeFamily(modes: 1, shareName: "fraction")
{
    /// <summary>Past this logit, about one unit in 10,000 is sound, which is as good as none.</summary>
    private const double AllDefectiveLogit = 9;

    /// <summary>A Weibull's scale is the age by which this share of its failures have come.</summary>
    private const double FailedByScale = 0.63;

    /// <summary>If nearly all defective units have failed, their fraction is just above the share that has.</summary>
    private const double NearlySpentFactor = 1.1;

    /// <summary>About ln 2: the cumulative hazard at which half of the defective units have failed.</summary>
    private const double HalfSpentHazard = 0.7;

    public override string Name => WeibullDefective.Family;

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new WeibullDefective(LogMath.Logistic(point[2]), Mode(point, 0, referenceAge));

    public override double ChanceOfMode(double[] point, double referenceAge, double age, int mode) => mode == 0 ? 1 : 0;

    public override bool IsInOrder(double[] point) => true;

    protected override IEnumerable<StartingModel> StartingModels(Weibull single, WeibullPlot plot, double oldestAge)
    {
        var failed = plot.PointAt(1).Failed;

        // The plot flattens as the defective units run out, so only its first half shows their shape.
        var nearlySpent = new Weibull(plot.Slope(0, 0.5), plot.PointAt(FailedByScale).Age);
        yield return new StartingModel([nearlySpent], NearlySpentFactor * failed);

        var halfSpent = Through(single.Shape, oldestAge, HalfSpentHazard);
        yield return new StartingModel([halfSpent], 2 * failed);
    }

    protected override string? Degeneracy(Maximum maximum)
    {
        var allAreDefective = maximum.Point[2] > AllDefectiveLogit;
        return allAreDefective ? "the fraction runs to 1, so this is a single Weibull" : base.Degeneracy(maximum);
    }
}
