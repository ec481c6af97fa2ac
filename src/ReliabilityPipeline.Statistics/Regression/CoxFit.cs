using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>Cox's model, in which a covariate multiplies the hazard at every age by the same factor.</summary>
internal sealed class CoxFit(Maximum maximum, double nullLogLikelihood, CoxBaseline baseline)
    : RegressionFit(maximum, nullLogLikelihood)
{
    public override int FirstTerm => 0;

    /// <summary>Null where the fit has no maximum.</summary>
    public HazardRatioDrift? Drift { get; private init; }

    public static CoxFit Of(Lifetime[] lives, DesignMatrix design, CancellationToken cancellation)
    {
        var whole = new CoxObjective(lives, design, stride: 1, cancellation);
        var pilot = PilotSample.StrideFor(lives) is { } stride
            ? new CoxObjective(lives, design, stride, cancellation)
            : null;

        var noEffects = new double[design.Terms.Length];
        var nullLogLikelihood = whole.Value(noEffects);
        var maximum = PilotSample.Maximise(whole, pilot, noEffects);
        var baseline = whole.BaselineAt(maximum.Point);
        return new CoxFit(maximum, nullLogLikelihood, baseline) { Drift = HazardRatioDrift.Of(whole, maximum) };
    }

    public override double CumulativeHazard(double age, double[] terms)
    {
        if (double.IsInfinity(age))
        {
            return age;
        }

        var steps = SurvivalCurve.CountUpTo(baseline.Ages, age);
        return steps == 0 ? 0 : baseline.CumulativeHazards[steps - 1] * RelativeHazard(terms);
    }

    /// <summary>The model says nothing beyond the last failure, and gives no bounds.</summary>
    public override LifeAtShare Life(double share, double[] terms, double z)
    {
        var needed = -LogMath.Log1p(-share) / RelativeHazard(terms);
        var step = Array.FindIndex(baseline.CumulativeHazards, hazard => hazard >= needed);
        return new LifeAtShare(100 * share, step < 0 ? null : baseline.Ages[step], Bounds: null);
    }

    private double RelativeHazard(double[] terms) => Math.Exp(TensorPrimitives.Dot<double>(terms, Maximum.Point));
}
