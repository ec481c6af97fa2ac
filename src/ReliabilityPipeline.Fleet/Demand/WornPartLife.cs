using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// A life that ends by wear, or at a constant rate by other causes. Its ages are wear ages: at each, a part has the
/// fitted model's mean wear.
/// </summary>
internal sealed class WornPartLife(WearPredictor predictor, WearModel model, double otherRate, double wearAge = 0)
    : LifeDistribution
{
    /// <summary>A part that is worn out already still needs a positive scale for its ages.</summary>
    private const double LeastTypicalAge = 1e-9;

    private readonly WearLife _byWear = predictor.Life(model, wearAge, characteristic =>
        predictor.Model.MeanWear(characteristic, wearAge)
    );

    public override ModelSpec Spec => _byWear.Spec;

    /// <summary>The wear age at which a threshold is reached.</summary>
    public double WornOutAt => _byWear.MeanCrossing;

    protected override double TypicalAge => Math.Max(WornOutAt, LeastTypicalAge);

    /// <summary>f(t) = [f_wear(t) + λ S_wear(t)] exp(−λt), where λ is the rate of other causes.</summary>
    public override double LogDensity(double age)
    {
        var logByWear = _byWear.LogDensity(age);
        var logByOtherCause = Math.Log(otherRate) + _byWear.LogSurvival(age);
        return LogMath.Add(logByWear, logByOtherCause) - otherRate * age;
    }

    public override double LogSurvival(double age) => _byWear.LogSurvival(age) - otherRate * age;

    public override LifeDistribution After(double age) =>
        age == 0 ? this : new WornPartLife(predictor, model, otherRate, wearAge + age);
}
