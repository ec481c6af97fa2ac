using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>A life whose logarithm is normal.</summary>
/// <param name="mu">The mean of ln T, which is the logarithm of the median life.</param>
/// <param name="sigma">The standard deviation of ln T, above 0.</param>
public sealed class Lognormal(double mu, double sigma) : LifeDistribution
{
    /// <summary>The name by which a <see cref="ModelSpec"/> and the reports know this family.</summary>
    public const string Family = "lognormal";

    private readonly NormalLife _ofLog = new(mu, sigma);

    /// <inheritdoc/>
    public override ModelSpec Spec => _ofLog.Spec with { Family = Family };

    /// <inheritdoc/>
    public override double Mean => Math.Exp(mu + sigma * sigma / 2);

    /// <inheritdoc/>
    protected override double TypicalAge => Math.Exp(mu);

    /// <inheritdoc/>
    public override double LogDensity(double age) => _ofLog.LogDensity(Math.Log(age)) - Math.Log(age);

    /// <inheritdoc/>
    public override double LogSurvival(double age) => _ofLog.LogSurvival(Math.Log(age));

    /// <inheritdoc/>
    public override void LogDensity(Ages ages, Span<double> result)
    {
        for (var i = 0; i < ages.Count; i++)
        {
            result[i] = _ofLog.LogDensity(ages.Logs[i]) - ages.Logs[i];
        }
    }

    /// <inheritdoc/>
    public override void LogSurvival(Ages ages, Span<double> result)
    {
        for (var i = 0; i < ages.Count; i++)
        {
            result[i] = _ofLog.LogSurvival(ages.Logs[i]);
        }
    }

    /// <inheritdoc/>
    public override double AgeAtLogSurvival(double logSurvival) => Math.Exp(_ofLog.AgeAtLogSurvival(logSurvival));

    /// <inheritdoc/>
    public override double Sample(SeededRandom random) => Math.Exp(mu + sigma * random.NextNormal());
}
