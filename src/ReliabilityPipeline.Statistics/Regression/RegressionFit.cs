using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>A fitted regression, on the standardised terms of its <see cref="DesignMatrix"/>.</summary>
internal abstract class RegressionFit(Maximum maximum, double nullLogLikelihood)
{
    public Maximum Maximum => maximum;

    /// <summary>Of the same family without covariates.</summary>
    public double NullLogLikelihood => nullLogLikelihood;

    /// <summary>Null where the likelihood is flat in some direction.</summary>
    public double[,]? Covariance { get; } = Cholesky.Of(maximum.Curvature)?.Inverse();

    /// <summary>Where the design's coefficients start in the point: after the intercept, if there is one.</summary>
    public abstract int FirstTerm { get; }

    /// <summary>Null where the model has no σ to estimate.</summary>
    public virtual double? LogScale => null;

    public abstract double CumulativeHazard(double age, double[] terms);

    /// <summary>The age by which a share of such units has failed, with bounds at z standard errors.</summary>
    public abstract LifeAtShare Life(double share, double[] terms, double z);

    /// <summary>The variance of a linear function of the parameters.</summary>
    public double VarianceOf(double[] slopes)
    {
        if (Covariance is null)
        {
            return double.NaN;
        }

        double variance = 0;
        for (var i = 0; i < slopes.Length; i++)
        {
            for (var j = 0; j < slopes.Length; j++)
            {
                variance += slopes[i] * Covariance[i, j] * slopes[j];
            }
        }

        return variance;
    }

    protected static Bounds? BoundsOfLog(double estimate, double reach) =>
        double.IsFinite(reach) ? new Bounds(Math.Exp(estimate - reach), Math.Exp(estimate + reach)) : null;
}
