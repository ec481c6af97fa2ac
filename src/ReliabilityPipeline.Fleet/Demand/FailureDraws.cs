using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Layers;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// Draws of the hazard of setting off a repair, from the life models and the layers. Weights sum to 1.
/// </summary>
internal static class FailureDraws
{
    /// <summary>
    /// Enough to place a 95% level to a point of coverage even where all the doubt is about the model.
    /// </summary>
    private const int LayeredDraws = 480;

    /// <summary>
    /// The life models have flat priors, and run wild where the data say little about the shape. They get their say
    /// once the data have removed most of the layered hazard's prior doubt about it.
    /// </summary>
    private const double LargestDoubtAboutShape = 0.25;

    /// <summary>
    /// Where age alone may decide, the selected life models stand in for the layered hazard's own curve.
    /// </summary>
    public static List<DemandDraw> OfLayers(
        LayeredHazard layers,
        ModelEnsemble life,
        DemandAsOf today,
        SeededRandom random
    )
    {
        var isLifeModelSound = !today.Sets.IsNotable && layers.DoubtAboutShape <= LargestDoubtAboutShape;
        var lifeWeight = isLifeModelSound ? layers.ChanceOfAgeAlone : 0;
        var layered = layers.Draws(LayeredDraws, ageAloneShare: isLifeModelSound ? 0 : 1, random);
        return
        [
            .. Weighted(lifeWeight > 0 ? OfLifeModel(life, today) : [], lifeWeight),
            .. Weighted(layered, 1 - lifeWeight),
        ];
    }

    /// <summary>A life model counts every failed part of a set, of which only one sets the repair off.</summary>
    public static IEnumerable<DemandDraw> OfLifeModel(ModelEnsemble life, DemandAsOf today)
    {
        var failedParts = today.Spells.Count(spell => spell.Life.Failed);
        var risks = RiskFactors.None with
        {
            AverageVehicle = failedParts == 0 ? 1 : (double)today.Failures / failedParts,
        };
        return life.Draws.Select(draw => DemandDraw.Of(draw) with { Risks = risks });
    }

    public static IEnumerable<DemandDraw> OfFewFailures(DemandAsOf asOf)
    {
        var lifetimes = asOf.Lifetimes();
        var (shape, rate, _, _) = asOf.History.Prior;
        var vehicleDays = asOf.History.VehicleDaysUntil(asOf.Day);
        var failures = rate is null || vehicleDays == 0 ? null : rate with { Usual = rate.Usual * vehicleDays };
        var draws = FewFailures.Draws(lifetimes, asOf.History.Source.Prior, shape, failures);
        return LevelledHazard.Past(draws, lifetimes.OldestAge).Select(DemandDraw.Of);
    }

    private static IEnumerable<DemandDraw> Weighted(IEnumerable<DemandDraw> draws, double weight) =>
        draws.Select(draw => draw with { Weight = weight * draw.Weight });
}
