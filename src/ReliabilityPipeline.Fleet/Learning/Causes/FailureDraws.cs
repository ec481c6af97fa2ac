using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Learning.Causes;

/// <summary>
/// Draws of the hazard of setting off a repair, from the life models and the layers. Weights sum to 1.
/// </summary>
internal static class FailureDraws
{
    /// <summary>
    /// Enough to place a 95% level to a point of coverage even where all the doubt is about the model.
    /// </summary>
    private const int LayeredDraws = 480;

    /// <summary>With so few failures in a horizon, chance outweighs that doubt, and fewer draws do as well.</summary>
    private const double SlowMoverFailures = 4;

    private const int SlowMoverDraws = 120;

    /// <summary>
    /// Where age alone may decide, the selected life models stand in for the layered hazard's own curve.
    /// </summary>
    public static List<DemandDraw> OfLayers(
        LayeredHazard layers,
        ModelEnsemble life,
        ComponentHistory selectedOn,
        DemandAsOf today,
        SeededRandom random
    )
    {
        var trust = MethodChoice.TrustInLifeModels(today.Sets, layers.DoubtAboutShape);
        var lifeWeight = trust * layers.ChanceOfAgeAlone;
        var draws = DrawsFor(today);
        var layered = layers.Draws(draws, ageAloneShare: 1 - trust, random);
        return
        [
            .. Weighted(
                lifeWeight > 0 ? OfLifeModel(life.Thinned(draws), today, Update(life, selectedOn, today)) : [],
                lifeWeight
            ),
            .. Weighted(layered, 1 - lifeWeight),
        ];
    }

    /// <summary>A life model counts every failed part of a set, of which only one sets the repair off.</summary>
    public static IEnumerable<DemandDraw> OfLifeModel(ModelEnsemble life, DemandAsOf today, double factor = 1)
    {
        var failedParts = today.Lives.Count(watched => watched.Life.Failed);
        var risks = RiskFactors.None with
        {
            AverageVehicle = failedParts == 0 ? factor : factor * today.Failures / failedParts,
        };
        return life.Draws.Select(draw => DemandDraw.Of(draw) with { Risks = risks });
    }

    public static IEnumerable<DemandDraw> OfFewFailures(DemandAsOf asOf)
    {
        var lifetimes = asOf.Lifetimes();
        var (shape, rate, _, _) = asOf.Prior;
        var vehicleDays = asOf.History.VehicleDaysUntil(asOf.Day);
        var failures = rate is null || vehicleDays == 0 ? null : rate with { Usual = rate.Usual * vehicleDays };
        var draws = FewFailures.Draws(lifetimes, asOf.History.Source.Prior, shape, failures);
        return LevelledHazard.Past(draws, lifetimes.OldestAge).Select(DemandDraw.Of);
    }

    /// <summary>Mixes in the posterior of a few failures, for as long as that has not handed over to the layers.</summary>
    public static List<DemandDraw> HandedOver(List<DemandDraw> layered, DemandAsOf asOf)
    {
        var share = MethodChoice.ShareOfLayers(asOf.Failures);
        return share == 1 ? layered : [.. Weighted(OfFewFailures(asOf), 1 - share), .. Weighted(layered, share)];
    }

    private static int DrawsFor(DemandAsOf today)
    {
        var history = today.History;
        var perHorizon = today.Failures * history.HorizonDays / (history.Today - history.FirstDay);
        return perHorizon < SlowMoverFailures ? SlowMoverDraws : LayeredDraws;
    }

    /// <summary>
    /// The factor on a life model's hazard that allows for the usage which its lifetimes did not reach: that after
    /// its checkpoint, or after each vehicle's last reading.
    /// </summary>
    private static double Update(ModelEnsemble life, ComponentHistory selectedOn, DemandAsOf today)
    {
        double ObservedOverExpected(IEnumerable<PartLife> lives)
        {
            double observed = 0;
            double expected = 0;
            foreach (var row in lives.Select(watched => watched.ToLifetime()))
            {
                observed += row.IsSurvivor ? 0 : row.Count;
                expected += row.Count * (life.PlugIn.LogSurvival(row.Entry) - life.PlugIn.LogSurvival(row.Lower));
            }

            return observed / expected;
        }

        var factor =
            ObservedOverExpected(today.Lives.Select(watched => watched.Life)) / ObservedOverExpected(selectedOn.Lives);
        return double.IsFinite(factor) && factor > 0 ? factor : 1;
    }

    private static IEnumerable<DemandDraw> Weighted(IEnumerable<DemandDraw> draws, double weight) =>
        draws.Select(draw => draw with { Weight = weight * draw.Weight });
}
