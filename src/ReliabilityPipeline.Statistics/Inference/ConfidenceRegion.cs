using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Inference;

/// <summary>
/// Wald and likelihood-ratio bounds for any positive function of a parametric model. Works in whitened coordinates w,
/// θ = θ̂ + Lw with LLᵀ the inverse information, where the Wald region is a ball of radius z.
/// </summary>
internal sealed class ConfidenceRegion(
    ParametricFamily family,
    LikelihoodTerms terms,
    double referenceAge,
    Maximum maximum,
    Cholesky spread,
    double z
)
{
    public static ConfidenceRegion? Of(ParametricFamily family, LifeFit fit, LikelihoodTerms terms, double confidence)
    {
        var maximum = BoundedNewton.Maximise(
            family.CreateObjective(terms, fit.ReferenceAge),
            fit.Point,
            family.Coordinates
        );
        return Cholesky.Of(maximum.Curvature) is { } information && Cholesky.Of(information.Inverse()) is { } spread
            ? new ConfidenceRegion(
                family,
                terms,
                fit.ReferenceAge,
                maximum,
                spread,
                LogMath.NormalQuantile((1 + confidence) / 2)
            )
            : null;
    }

    /// <summary>The delta method on the log scale.</summary>
    public Bounds? Wald(Func<LifeDistribution, double> quantity)
    {
        double centre = LogOf(quantity, new double[spread.Size]),
            margin = z * TensorPrimitives.Norm<double>(Gradient(quantity));
        return double.IsFinite(centre + margin)
            ? new Bounds(Math.Exp(centre - margin), Math.Exp(centre + margin))
            : null;
    }

    /// <summary>The least and greatest value over the region where the log-likelihood is within z²/2 of its maximum.</summary>
    public Bounds? Likelihood(Func<LifeDistribution, double> quantity)
    {
        var gradient = Gradient(quantity);
        return TensorPrimitives.Norm<double>(gradient) is > 0 and < double.PositiveInfinity
            ? new Bounds(Extreme(quantity, gradient, -1), Extreme(quantity, gradient, 1))
            : null;
    }

    /// <summary>A pattern search over the directions in which to leave the region, starting from Wald's.</summary>
    private double Extreme(Func<LifeDistribution, double> quantity, double[] gradient, int sign)
    {
        var objective = family.CreateObjective(terms, referenceAge);
        var direction = Scaled(gradient, sign / TensorPrimitives.Norm<double>(gradient));
        var radius = z;
        var best = AtEdge(direction);
        var budget = 60 * direction.Length;
        for (var step = 0.4; step > 5e-3 && budget > 0 && double.IsFinite(best); )
        {
            var before = best;
            for (var move = 0; move < 2 * direction.Length; move++, budget--)
            {
                double[] trial = [.. direction];
                trial[move / 2] += move % 2 == 0 ? step : -step;
                trial = Scaled(trial, 1 / TensorPrimitives.Norm<double>(trial));
                if (AtEdge(trial) is var value && value > best)
                {
                    (direction, best) = (trial, value);
                }
            }

            if (best <= before + 1e-7)
            {
                step /= 3;
            }
        }

        return Math.Exp(sign * best);

        double AtEdge(double[] towards)
        {
            var logRadius = Roots.OfRising(
                x =>
                    Math.Sqrt(2 * Math.Max(0, maximum.Value - objective.Value(Point(Scaled(towards, Math.Exp(x))))))
                    - z,
                Math.Log(radius),
                reach: 6,
                tolerance: 1e-4
            );
            if (double.IsFinite(logRadius))
            {
                radius = Math.Exp(logRadius);
            }

            return sign * LogOf(quantity, Scaled(towards, Math.Exp(Math.Min(logRadius, 8))));
        }
    }

    private double[] Gradient(Func<LifeDistribution, double> quantity) =>
        [
            .. Enumerable
                .Range(0, spread.Size)
                .Select(axis =>
                {
                    var step = new double[spread.Size];
                    step[axis] = 1e-3;
                    return (LogOf(quantity, step) - LogOf(quantity, Scaled(step, -1))) / 2e-3;
                }),
        ];

    private double LogOf(Func<LifeDistribution, double> quantity, double[] whitened) =>
        Math.Log(quantity(family.Create(Point(whitened), referenceAge)));

    private double[] Point(double[] whitened) =>
        [
            .. spread
                .Colour(whitened, maximum.Point)
                .Zip(family.Coordinates, (x, range) => Math.Clamp(x, range.Lower, range.Upper)),
        ];

    private static double[] Scaled(double[] vector, double factor) => [.. vector.Select(x => x * factor)];
}
