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
    /// <summary>The step of a central difference, in standard errors: small, and yet far above rounding.</summary>
    private const double DifferenceStep = 1e-3;

    /// <summary>Null where the information is not positive definite, so that the maximum has no region.</summary>
    public static ConfidenceRegion? Of(ParametricFamily family, LifeFit fit, LikelihoodTerms terms, double confidence)
    {
        var objective = family.CreateObjective(terms, fit.ReferenceAge);
        var maximum = BoundedNewton.Maximise(objective, fit.Point, family.Coordinates);

        var covariance = Cholesky.Of(maximum.Curvature)?.Inverse();
        var spread = covariance is null ? null : Cholesky.Of(covariance);
        if (spread is null)
        {
            return null;
        }

        var z = LogMath.NormalQuantile((1 + confidence) / 2);
        return new ConfidenceRegion(family, terms, fit.ReferenceAge, maximum, spread, z);
    }

    /// <summary>The delta method on the log scale.</summary>
    public Bounds? Wald(Func<LifeDistribution, double> quantity)
    {
        var centre = LogOf(quantity, new double[spread.Size]);
        var margin = z * Length(Gradient(quantity));
        if (!double.IsFinite(centre + margin))
        {
            return null;
        }

        return new Bounds(Math.Exp(centre - margin), Math.Exp(centre + margin));
    }

    /// <summary>
    /// The least and greatest value over the region where the log-likelihood is within z²/2 of its maximum.
    /// </summary>
    public Bounds? Likelihood(Func<LifeDistribution, double> quantity)
    {
        var gradient = Gradient(quantity);
        var hasDirection = Length(gradient) is > 0 and < double.PositiveInfinity;
        if (!hasDirection)
        {
            return null;
        }

        var least = Extreme(quantity, gradient, sign: -1);
        var greatest = Extreme(quantity, gradient, sign: 1);
        return new Bounds(least, greatest);
    }

    /// <summary>Searches the region's edge for the highest sign × ln quantity, starting in Wald's direction.</summary>
    private double Extreme(Func<LifeDistribution, double> quantity, double[] gradient, int sign)
    {
        var objective = family.CreateObjective(terms, referenceAge);
        var search = new EdgeSearch(FallFromMaximum, whitened => sign * LogOf(quantity, whitened), z);

        var waldDirection = EdgeSearch.Scaled(gradient, sign / Length(gradient));
        var highest = search.Maximise(waldDirection);
        return Math.Exp(sign * highest);

        double FallFromMaximum(double[] whitened) => maximum.Value - objective.Value(Point(whitened));
    }

    /// <summary>The gradient of ln quantity at the maximum, in whitened coordinates.</summary>
    private double[] Gradient(Func<LifeDistribution, double> quantity)
    {
        var gradient = new double[spread.Size];
        for (var axis = 0; axis < gradient.Length; axis++)
        {
            var step = new double[spread.Size];
            step[axis] = DifferenceStep;

            var ahead = LogOf(quantity, step);
            var behind = LogOf(quantity, EdgeSearch.Scaled(step, -1));
            gradient[axis] = (ahead - behind) / (2 * DifferenceStep);
        }

        return gradient;
    }

    private double LogOf(Func<LifeDistribution, double> quantity, double[] whitened)
    {
        var model = family.Create(Point(whitened), referenceAge);
        return Math.Log(quantity(model));
    }

    /// <summary>The family's coordinates of a whitened point, held within their ranges.</summary>
    private double[] Point(double[] whitened)
    {
        var unbounded = spread.Colour(whitened, maximum.Point);
        return [.. unbounded.Zip(family.Coordinates, (x, range) => Math.Clamp(x, range.Lower, range.Upper))];
    }

    private static double Length(double[] vector) => TensorPrimitives.Norm<double>(vector);
}
