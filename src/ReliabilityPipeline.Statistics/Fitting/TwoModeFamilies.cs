using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>The first mode is the shorter-lived.</summary>
internal sealed class MixtureFamily() : TwoModeFamily(2, "weight")
{
    public override string Name => WeibullMixture.Family;

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new WeibullMixture(LogMath.Logistic(point[4]), Mode(point, 0, referenceAge), Mode(point, 1, referenceAge));

    public override double ChanceOfMode(double[] point, double referenceAge, double age, int mode) =>
        LogMath.Logistic(
            (1 - 2 * mode)
                * (
                    point[4]
                    + Mode(point, 0, referenceAge).LogDensity(age)
                    - Mode(point, 1, referenceAge).LogDensity(age)
                )
        );

    public override bool IsInOrder(double[] point) => point[0] <= point[2];

    /// <summary>A single Weibull, beside a short-lived mode so rare that the sample holds none of it.</summary>
    public override IEnumerable<double[]> Plateaus(LikelihoodTerms terms, double referenceAge)
    {
        var single = SingleWeibull(terms, referenceAge);
        return
        [
            [
                -2,
                0,
                Math.Log(single.Scale / referenceAge),
                Math.Log(single.Shape),
                -Math.Log(terms.FailureCount + terms.Survivors.Weights.Sum()),
            ],
        ];
    }

    protected override IEnumerable<(Weibull[] Modes, double Share)> StartingModels(
        Weibull single,
        WeibullPlot plot,
        double oldestAge
    )
    {
        foreach (var split in (double[])[0.1, 0.25, 0.5, 0.75])
        {
            var (age, failed) = plot.PointAt(split);
            double early = plot.Slope(0, split),
                late = plot.Slope(split, 1),
                lateHazard = -single.LogSurvival(oldestAge) * (1 - split);
            yield return ([Through(1.3 * early, age, 2), Through(1.5 * late, oldestAge, lateHazard)], failed);
            yield return ([Through(early, oldestAge, 2), Through(3 * late, oldestAge, lateHazard)], failed);
        }

        var (middle, failedByMiddle) = plot.PointAt(0.5);
        yield return ([new Weibull(4 * single.Shape, middle), single], failedByMiddle / 2);
    }
}

/// <summary>The first mode has the lower shape; where causes are known, it is the first by name of the two commonest.</summary>
internal sealed class CompetingRisksFamily() : TwoModeFamily(2, null)
{
    public override string Name => WeibullCompetingRisks.Family;

    /// <summary>The causes that each mode stands for: the two commonest in order of name, with any rarer ones in the second.</summary>
    public static string[][]? CauseNames(LikelihoodTerms terms)
    {
        var causes = (terms.FailureModes ?? [])
            .OfType<string>()
            .CountBy(cause => cause)
            .OrderByDescending(pair => pair.Value)
            .ThenBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => pair.Key)
            .ToList();
        if (causes.Count < 2)
        {
            return null;
        }

        var first = causes.Take(2).Min(StringComparer.Ordinal)!;
        return
        [
            [first],
            [.. causes.Where(cause => cause != first)],
        ];
    }

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new WeibullCompetingRisks(Mode(point, 0, referenceAge), Mode(point, 1, referenceAge));

    public override double ChanceOfMode(double[] point, double referenceAge, double age, int mode)
    {
        var logAge = Math.Log(age / referenceAge);
        return LogMath.Logistic(
            (1 - 2 * mode)
                * (
                    point[1]
                    + Math.Exp(point[1]) * (logAge - point[0])
                    - point[3]
                    - Math.Exp(point[3]) * (logAge - point[2])
                )
        );
    }

    public override int[]? KnownCauses(LikelihoodTerms terms) =>
        CauseNames(terms) is [[var first], _]
            ?
            [
                .. terms.FailureModes!.Select(cause =>
                    cause is null ? -1
                    : cause == first ? 0
                    : 1
                ),
            ]
            : null;

    public override bool IsInOrder(double[] point) => point[1] <= point[3];

    protected override IEnumerable<(Weibull[] Modes, double Share)> StartingModels(
        Weibull single,
        WeibullPlot plot,
        double oldestAge
    )
    {
        double age = plot.PointAt(0.9).Age,
            hazard = -single.LogSurvival(age);
        (double, double)[] shapes =
        [
            (plot.Slope(0, 0.33), 1.5 * plot.Slope(0.67, 1)),
            (0.5 * single.Shape, 2 * single.Shape),
            (0.8 * single.Shape, 6 * single.Shape),
            (0.3 * single.Shape, 1.2 * single.Shape),
        ];
        return shapes.Select(pair =>
            ((Weibull[])[Through(pair.Item1, age, hazard / 2), Through(pair.Item2, age, hazard / 2)], 0.0)
        );
    }
}

internal sealed class DefectiveFamily() : TwoModeFamily(1, "fraction")
{
    public override string Name => WeibullDefective.Family;

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new WeibullDefective(LogMath.Logistic(point[2]), Mode(point, 0, referenceAge));

    public override double ChanceOfMode(double[] point, double referenceAge, double age, int mode) => mode == 0 ? 1 : 0;

    public override bool IsInOrder(double[] point) => true;

    protected override IEnumerable<(Weibull[] Modes, double Share)> StartingModels(
        Weibull single,
        WeibullPlot plot,
        double oldestAge
    )
    {
        var failed = plot.PointAt(1).Failed;
        yield return ([new Weibull(plot.Slope(0, 0.5), plot.PointAt(0.63).Age)], 1.1 * failed);
        yield return ([Through(single.Shape, oldestAge, 0.7)], 2 * failed);
    }

    protected override string? Degeneracy(Maximum maximum) =>
        maximum.Point[2] > 9 ? "the fraction runs to 1, so this is a single Weibull" : base.Degeneracy(maximum);
}
