using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>
/// The time until some characteristic has worn through what is left to it: R(t) = ∫ Π Fₖ(Dₖ − z) f(z) dz up to the smallest Dₖ.
/// Beyond that, the common effect alone has crossed a threshold.
/// </summary>
/// <param name="wearToGo">By characteristic; infinite for one with no threshold.</param>
/// <param name="start">The part's age now, on which the rate of wear depends.</param>
public sealed class WearLife(WearModel model, IReadOnlyList<double> wearToGo, double start = 0) : LifeDistribution
{
    public const string Family = "wear";
    private static readonly GaussLegendreRule Rule = new(0, 1, 32);
    private static readonly double[] Nodes = Rule.Abscissas,
        Weights = Rule.Weights;
    private readonly int[] _limited = [.. Enumerable.Range(0, wearToGo.Count).Where(k => double.IsFinite(wearToGo[k]))];

    public override ModelSpec Spec =>
        ModelSpec.Of(
            Family,
            [.. model.Parameters(freeScale: true).Select(pair => (pair.Key, (ParameterValue)pair.Value))]
        );

    /// <summary>When the mean wear first reaches a threshold.</summary>
    public double MeanCrossing =>
        field > 0
            ? field
            : field = _limited.Any(k => wearToGo[k] <= 0)
                ? 0
                : Math.Exp(
                    Roots.OfRising(
                        logTime =>
                            _limited.Max(k =>
                                Math.Log(
                                    (
                                        model.Drift(0, start, start + Math.Exp(logTime))
                                        + model.Drift(k + 1, start, start + Math.Exp(logTime))
                                    )
                                        / model.Gamma
                                        / wearToGo[k]
                                )
                            ),
                        0,
                        reach: 200,
                        tolerance: 1e-6
                    )
                );

    protected override double TypicalAge => MeanCrossing;

    public override double LogDensity(double age) =>
        LogMath.Subtract(LogSurvival(age * (1 - 1e-4)), LogSurvival(age * (1 + 1e-4))) - Math.Log(2e-4 * age);

    public override double AgeAtLogSurvival(double logSurvival) =>
        MeanCrossing == 0 ? 0 : base.AgeAtLogSurvival(logSurvival);

    public override double LogSurvival(double age)
    {
        if (age <= 0)
        {
            return 0;
        }

        var common = model.Drift(0, start, start + age);
        Span<double> own = stackalloc double[_limited.Length];
        double likeliest = 0,
            sum = 0,
            smallest = double.PositiveInfinity;
        for (var j = 0; j < own.Length; j++)
        {
            own[j] = model.Drift(_limited[j] + 1, start, start + age);
            var within = LogChanceWithin(wearToGo[_limited[j]], common + own[j]);
            (likeliest, sum, smallest) = (
                Math.Min(likeliest, within),
                sum + within,
                Math.Min(smallest, wearToGo[_limited[j]])
            );
        }

        // Survival lies between the product of the marginals and the least of them. Mostly those agree, and no integral is needed.
        return common <= 0 || !double.IsFinite(sum) || likeliest - sum < 1e-9 - 1e-6 * likeliest || likeliest < -25
            ? sum
            : Math.Clamp(Integrate(common, own, smallest), sum, likeliest);
    }

    private double Integrate(double common, ReadOnlySpan<double> own, double smallest)
    {
        // Z matters where (ΔΛ − γz)² / z < 50.
        var middle = common * model.Gamma + 25;
        var far = middle + Math.Sqrt(middle * middle - Math.Pow(common * model.Gamma, 2));
        double from = common * common / far,
            to = Math.Min(smallest, far / (model.Gamma * model.Gamma)),
            split = Math.Clamp(smallest / 2, Math.Min(from, to), to);
        double failed = -LogMath.Expm1(LogChanceWithin(smallest, common)),
            survived = 0;
        for (var q = 0; q < 2 * Nodes.Length && from < to; q++)
        {
            // Log steps below the split, for a spike near 0; above it, steps that shorten towards the threshold.
            var (node, isLow) = (Nodes[q / 2], q % 2 == 0);
            var z = isLow ? from * Math.Pow(split / from, node) : to - (to - split) * node * node;
            var width = Weights[q / 2] * (isLow ? z * Math.Log(split / from) : 2 * (to - split) * node);
            if (width <= 0)
            {
                continue;
            }

            var chance =
                width
                * common
                / (z * Math.Sqrt(2 * Math.PI * z))
                * Math.Exp(-Math.Pow(common - model.Gamma * z, 2) / (2 * z));
            double within = 0;
            for (var j = 0; j < own.Length; j++)
            {
                within += LogChanceWithin(wearToGo[_limited[j]] - z, own[j]);
            }

            (survived, failed) = (survived + chance * Math.Exp(within), failed - chance * LogMath.Expm1(within));
        }

        return failed < 0.5 ? LogMath.Log1p(-failed) : Math.Log(survived);
    }

    /// <summary>ln P(increment ≤ wear) = ln[Φ(γ√y − ΔΛ/√y) + e^(2γΔΛ) Φ(−γ√y − ΔΛ/√y)].</summary>
    private double LogChanceWithin(double wear, double drift)
    {
        if (wear <= 0 || !(drift < 1e12))
        {
            return double.NegativeInfinity;
        }

        double root = Math.Sqrt(wear),
            margin = model.Gamma * root - drift / root;
        return margin > 8.5
            ? 0
            : Math.Min(
                0,
                LogMath.Add(
                    LogMath.NormalSurvival(-margin),
                    2 * model.Gamma * drift + LogMath.NormalSurvival(model.Gamma * root + drift / root)
                )
            );
    }
}
