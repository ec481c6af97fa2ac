using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>A life whose hazard stops changing at an age. It is never stored; its spec is the original's.</summary>
internal sealed class LevelledHazard(LifeDistribution original, double fromAge) : LifeDistribution
{
    /// <summary>
    /// A shape that rests on a prior and a few failures is followed to this multiple of the oldest age seen. Further
    /// out, a power of age would turn a fleet's first weeks into an absurd level.
    /// </summary>
    private const double TrustedReach = 1.5;

    private readonly double _logSurvivalThere = original.LogSurvival(fromAge);
    private readonly double _hazard = original.Hazard(fromAge);

    public override ModelSpec Spec => original.Spec;

    protected override double TypicalAge => fromAge;

    public static ModelEnsemble Past(ModelEnsemble model) =>
        model with
        {
            Draws = [.. Past(model.Draws, model.OldestAgeSeen)],
        };

    /// <summary>Levels the Weibulls among the draws, as only they rise without bound.</summary>
    public static IEnumerable<WeightedModel> Past(IEnumerable<WeightedModel> draws, double oldestAgeSeen) =>
        draws.Select(draw =>
            draw.Model is Weibull
                ? draw with
                {
                    Model = new LevelledHazard(draw.Model, TrustedReach * oldestAgeSeen),
                }
                : draw
        );

    public override double LogSurvival(double age) =>
        age <= fromAge ? original.LogSurvival(age) : _logSurvivalThere - _hazard * (age - fromAge);

    public override void LogSurvival(Ages ages, Span<double> result)
    {
        original.LogSurvival(ages, result);
        for (var i = 0; i < ages.Count; i++)
        {
            result[i] = ages[i] <= fromAge ? result[i] : LogSurvival(ages[i]);
        }
    }

    public override double LogDensity(double age) =>
        age <= fromAge ? original.LogDensity(age) : Math.Log(_hazard) + LogSurvival(age);

    public override double AgeAtLogSurvival(double logSurvival) =>
        logSurvival >= _logSurvivalThere
            ? original.AgeAtLogSurvival(logSurvival)
            : fromAge + (_logSurvivalThere - logSurvival) / _hazard;
}
