using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>
/// The distribution of a life. Quantiles, means and samples are conditional on a positive life, which matters only
/// for the normal.
/// </summary>
public abstract class LifeDistribution
{
    /// <summary>The family and parameters, as they are stored and shown.</summary>
    public abstract ModelSpec Spec { get; }

    public virtual double Mean => MeanRemainingLife(0);

    /// <summary>Any age of the right order of magnitude; searches start here.</summary>
    protected abstract double TypicalAge { get; }

    /// <summary>False where the tail is so heavy that the mean is infinite.</summary>
    protected virtual bool HasFiniteMean => true;

    public abstract double LogDensity(double age);

    public abstract double LogSurvival(double age);

    public virtual void LogDensity(Ages ages, Span<double> result)
    {
        for (var i = 0; i < ages.Count; i++)
        {
            result[i] = LogDensity(ages.Values[i]);
        }
    }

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
        var target = Math.Log(-logSurvival);
        return Math.Exp(
            Roots.OfRising(
                logAge => Math.Log(Math.Max(0, -LogSurvival(Math.Exp(logAge)))) - target,
                Math.Log(TypicalAge),
                reach: 300
            )
        );
    }

    /// <summary>The further life of a unit that has survived to this age.</summary>
    public virtual LifeDistribution After(double age) =>
        age == 0 && LogSurvival(0) == 0 ? this : new RemainingLife(this, age);

    public double Survival(double age) => Math.Exp(LogSurvival(age));

    public double Cdf(double age) => -LogMath.Expm1(LogSurvival(age));

    public double Hazard(double age) => Math.Exp(LogDensity(age) - LogSurvival(age));

    /// <summary>The age by which this share of the units has failed: 0.1 gives B10.</summary>
    public double Quantile(double probability) => AgeAtLogSurvival(LogSurvival(0) + LogMath.Log1p(-probability));

    public virtual double Sample(SeededRandom random) => SampleBeyond(0, random);

    /// <summary>The age at failure of a unit that has survived to <paramref name="age"/>.</summary>
    public double SampleBeyond(double age, SeededRandom random) =>
        Math.Max(age, AgeAtLogSurvival(LogSurvival(age) - random.NextExponential()));

    /// <summary>∫ S(t) dt / S(age), from the age on.</summary>
    public double MeanRemainingLife(double age)
    {
        if (!HasFiniteMean)
        {
            return double.PositiveInfinity;
        }

        var atAge = LogSurvival(age);
        double total = 0,
            from = age;

        // Each piece spans a bounded fall in survival; all but the first are integrated over log age.
        for (var hazard = 1e-4; hazard < 700; hazard = Math.Min(hazard * 3, hazard + 3))
        {
            var to = AgeAtLogSurvival(atAge - hazard);
            if (double.IsInfinity(to))
            {
                return to;
            }

            if (to <= from)
            {
                continue;
            }

            var piece =
                from == age
                    ? GaussLegendreRule.Integrate(t => Math.Exp(LogSurvival(t) - atAge), from, to, 12)
                    : GaussLegendreRule.Integrate(
                        y => Math.Exp(y + LogSurvival(Math.Exp(y)) - atAge),
                        Math.Log(from),
                        Math.Log(to),
                        12
                    );
            total += piece;
            from = to;
            if (hazard > 10 && piece < 1e-9 * total)
            {
                break;
            }
        }

        return total;
    }
}
