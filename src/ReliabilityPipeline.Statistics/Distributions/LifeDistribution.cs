using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// The distribution of a life. Quantiles, means and samples are conditional on a positive life, which matters only
/// for the normal. Ages are in whatever unit the parameters are, such as days or kilometres. Constructors do not check
/// their parameters; <see cref="ModelSpec.ToDistribution"/> does.
/// </summary>
/// <remarks>
/// <para>
/// A subclass must keep <see cref="LogSurvival(double)"/> at or below 0 and never rising with age, with the density as
/// minus the slope of S. The overloads for many ages must agree with those for one. Threads share a model, so what it
/// answers must never change.
/// </para>
/// <para>
/// A caller must not assume that S starts at 1 or ends at 0: the normal has mass below age 0, and a
/// <see cref="WeibullDefective"/> has units that never fail. Quantiles, samples and means can therefore be infinite.
/// </para>
/// <para>
/// <see cref="Spec"/> restores a model of one of the families. It does not hold what <see cref="After"/> or a
/// <see cref="ScaledHazard"/> has made of the model, so those cannot be stored through it.
/// </para>
/// </remarks>
public abstract class LifeDistribution
{
    /// <summary>How far in log age to search for a quantile: past any real life, and well short of overflow.</summary>
    private const double LogAgeReach = 300;

    /// <summary>The family and parameters, as they are stored and shown.</summary>
    public abstract ModelSpec Spec { get; }

    /// <summary>The mean life, in units of age. It is infinite for some models.</summary>
    public virtual double Mean => MeanRemainingLife(0);

    /// <summary>Any age of the right order of magnitude; searches start here.</summary>
    protected abstract double TypicalAge { get; }

    /// <summary>False where the tail is so heavy that the mean is infinite.</summary>
    protected virtual bool HasFiniteMean => true;

    /// <summary>ln f(t), with f the density of failure per unit of age, at an age above 0.</summary>
    public abstract double LogDensity(double age);

    /// <summary>ln S(t), with S the chance of outliving this age. It is minus the cumulative hazard.</summary>
    public abstract double LogSurvival(double age);

    /// <summary><see cref="LogDensity(double)"/> at many ages at once, which some families do faster.</summary>
    /// <param name="ages">The ages at which to evaluate.</param>
    /// <param name="result">Receives one value for each age, and must have room for them all.</param>
    public virtual void LogDensity(Ages ages, Span<double> result)
    {
        for (var i = 0; i < ages.Count; i++)
        {
            result[i] = LogDensity(ages.Values[i]);
        }
    }

    /// <summary><see cref="LogSurvival(double)"/> at many ages at once, which some families do faster.</summary>
    /// <param name="ages">The ages at which to evaluate.</param>
    /// <param name="result">Receives one value for each age, and must have room for them all.</param>
    public virtual void LogSurvival(Ages ages, Span<double> result)
    {
        for (var i = 0; i < ages.Count; i++)
        {
            result[i] = LogSurvival(ages.Values[i]);
        }
    }

    /// <summary>The inverse of <see cref="LogSurvival(double)"/>; infinite where survival never falls so low.</summary>
    public virtual double AgeAtLogSurvival(double logSurvival)
    {
        if (logSurvival >= 0)
        {
            return 0;
        }

        // ln H against ln t is close to a straight line, which the secant search needs few steps for.
        var targetLogHazard = Math.Log(-logSurvival);
        var logAge = Roots.OfRising(
            x => LogCumulativeHazard(Math.Exp(x)) - targetLogHazard,
            Math.Log(TypicalAge),
            LogAgeReach
        );
        return Math.Exp(logAge);
    }

    /// <summary>The further life of a unit that has survived to this age.</summary>
    public virtual LifeDistribution After(double age)
    {
        var conditionsOnNothing = age == 0 && LogSurvival(0) == 0;
        return conditionsOnNothing ? this : new RemainingLife(this, age);
    }

    /// <summary>The reliability S(t): the chance that a unit outlives this age.</summary>
    public double Survival(double age) => Math.Exp(LogSurvival(age));

    /// <summary>The chance 1 − S(t) that a unit has failed by this age, precise even where it is tiny.</summary>
    public double Cdf(double age) => -LogMath.Expm1(LogSurvival(age));

    /// <summary>The failure rate f(t) / S(t) of the survivors to this age, per unit of age.</summary>
    public double Hazard(double age) => Math.Exp(LogDensity(age) - LogSurvival(age));

    /// <summary>The age by which this share of the units has failed: 0.1 gives B10.</summary>
    public double Quantile(double probability) => AgeAtLogSurvival(LogSurvival(0) + LogMath.Log1p(-probability));

    /// <summary>A random age at failure of a new unit. It is infinite for a unit that never fails.</summary>
    public virtual double Sample(SeededRandom random) => SampleBeyond(0, random);

    /// <summary>The age at failure of a unit that has survived to <paramref name="age"/>.</summary>
    public double SampleBeyond(double age, SeededRandom random)
    {
        // The hazard that a unit gathers before it fails is a standard exponential.
        var logSurvivalAtFailure = LogSurvival(age) - random.NextExponential();
        return Math.Max(age, AgeAtLogSurvival(logSurvivalAtFailure));
    }

    /// <summary>
    /// The mean further life of a survivor to this age, possibly infinite: ∫ S(t) dt / S(age), from the age on.
    /// </summary>
    public double MeanRemainingLife(double age) =>
        HasFiniteMean ? SurvivalIntegral.Beyond(this, age) : double.PositiveInfinity;

    private double LogCumulativeHazard(double age) => Math.Log(Math.Max(0, -LogSurvival(age)));
}
