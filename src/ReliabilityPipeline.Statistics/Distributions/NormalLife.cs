using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>The normal, fitted over the whole line as in Bella, Salhi and Lagrat, so S(0) is below 1.</summary>
/// <param name="mu">The mean over the whole line, in units of age.</param>
/// <param name="sigma">The standard deviation, in units of age and above 0.</param>
public sealed class NormalLife(double mu, double sigma) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "normal";

    /// <summary>About ln ½. Above it the share that has failed is the smaller, and so the more precise.</summary>
    private const double LogSurvivalAtMedian = -0.7;

    /// <summary>Below this, survival itself is close to underflow, so its logarithm is inverted by a search.</summary>
    private const double LogSurvivalNearUnderflow = -600;

    /// <summary>Ample room in z for that search, as its first guess √(−2 ln S) is already close.</summary>
    private const double TailSearchReach = 10;

    private readonly double _logConstant = Math.Log(sigma) + LogMath.LogSqrtTwoPi;

    /// <inheritdoc/>
    public override ModelSpec Spec => ModelSpec.Of(Family, ("mu", mu), ("sigma", sigma));

    /// <inheritdoc/>
    public override double Mean => mu + sigma * sigma * Hazard(0);

    /// <inheritdoc/>
    protected override double TypicalAge => Math.Max(mu, sigma);

    /// <inheritdoc/>
    public override double LogDensity(double age) => -0.5 * (age - mu) / sigma * ((age - mu) / sigma) - _logConstant;

    /// <inheritdoc/>
    public override double LogSurvival(double age) => LogMath.NormalSurvival((age - mu) / sigma);

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) => mu + sigma * StandardScoreAt(logSurvival);

    /// <summary>The z at which the standard normal has this log survival.</summary>
    private static double StandardScoreAt(double logSurvival)
    {
        if (logSurvival > LogSurvivalAtMedian)
        {
            var failed = -LogMath.Expm1(logSurvival);
            return LogMath.NormalQuantile(failed);
        }

        if (logSurvival > LogSurvivalNearUnderflow)
        {
            return -LogMath.NormalQuantile(Math.Exp(logSurvival));
        }

        return SearchFarTail(logSurvival);
    }

    private static double SearchFarTail(double logSurvival)
    {
        var guess = Math.Sqrt(-2 * logSurvival);
        return Roots.OfRising(z => logSurvival - LogMath.NormalSurvival(z), guess, TailSearchReach);
    }
}
