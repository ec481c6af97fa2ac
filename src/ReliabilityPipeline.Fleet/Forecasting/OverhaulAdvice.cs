using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>
/// When to swap a part whose failures are repaired minimally. With a swap at each age τ, the long-run cost per unit
/// of usage is [c_planned + c_failure H(τ)] ÷ τ.
/// </summary>
internal static class OverhaulAdvice
{
    /// <summary>The ages that are tried, evenly in their logarithm: 1% apart.</summary>
    private const int Steps = 1400;

    /// <summary>The search runs from this many times below the age of the first failure to as many above.</summary>
    private const double Reach = 1000;

    /// <summary>Each draw is evaluated at every step, so this bounds the work.</summary>
    private const int MaxDraws = 32;

    /// <summary>A rate of repairs that grows by more than this over a tenfold age has no long-run level.</summary>
    private const double LevelGrowth = 1.05;

    /// <param name="givenAge">The age at which the scenario swaps parts; infinite for none.</param>
    public static PreventiveAdvice Of(ModelEnsemble model, Costs costs, double givenAge)
    {
        var draws = model.Thinned(MaxDraws).Draws;
        double RepairRate(double age) =>
            draws.Sum(draw => draw.Weight * (draw.Model.LogSurvival(0) - draw.Model.LogSurvival(age))) / age;
        double CostRate(double age) => costs.OfPlanned / age + costs.OfFailure * RepairRate(age);

        var typicalAge = Math.Min(model.PlugIn.Quantile(0.5), model.OldestAgeSeen);
        double? rateAtGivenAge = double.IsFinite(givenAge) ? CostRate(givenAge) : null;
        if (double.IsInfinity(typicalAge))
        {
            // Most parts never fail, and the rest only a few times.
            return new PreventiveAdvice(BestAge: null, CostRateAtBestAge: 0, CostRateToFailure: 0, rateAtGivenAge);
        }

        var oldest = Reach * typicalAge;
        var ages = Enumerable.Range(0, Steps + 1).Select(step => oldest * Math.Pow(Reach, -2.0 * step / Steps));
        var bestAge = ages.MinBy(CostRate);

        var repairsOnly = costs.OfFailure * RepairRate(oldest);
        if (bestAge == oldest)
        {
            return new PreventiveAdvice(BestAge: null, repairsOnly, repairsOnly, rateAtGivenAge);
        }

        var keepsGrowing = RepairRate(oldest) > LevelGrowth * RepairRate(oldest / 10);
        var rateToFailure = keepsGrowing ? double.PositiveInfinity : repairsOnly;
        return new PreventiveAdvice(bestAge, CostRate(bestAge), rateToFailure, rateAtGivenAge);
    }
}
