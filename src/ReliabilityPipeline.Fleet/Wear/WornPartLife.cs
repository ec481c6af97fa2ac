using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Wear;

/// <summary>A life that ends by wear, or at a constant rate by other causes. Its ages are wear ages: at each, a part has the fitted model's mean wear.</summary>
internal sealed class WornPartLife(WearPredictor predictor, WearModel model, double otherRate, double wearAge = 0)
    : LifeDistribution
{
    private readonly WearLife _byWear = predictor.Life(model, wearAge, k => predictor.Model.MeanWear(k, wearAge));

    public override ModelSpec Spec => _byWear.Spec;

    /// <summary>The wear age at which a threshold is reached.</summary>
    public double WornOutAt => _byWear.MeanCrossing;

    protected override double TypicalAge => Math.Max(WornOutAt, 1e-9);

    public override double LogDensity(double age) =>
        LogMath.Add(_byWear.LogDensity(age), Math.Log(otherRate) + _byWear.LogSurvival(age)) - otherRate * age;

    public override double LogSurvival(double age) => _byWear.LogSurvival(age) - otherRate * age;

    public override LifeDistribution After(double age) =>
        age == 0 ? this : new WornPartLife(predictor, model, otherRate, wearAge + age);
}
