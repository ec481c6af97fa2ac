using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>
/// Long-run cost per unit of usage under replacement at an age τ: [c_planned S(τ) + c_failure F(τ)] ÷ ∫₀^τ S.
/// </summary>
/// <param name="BestAge">Null when running to failure costs least.</param>
/// <param name="CostRateToFailure">Infinite where minimal repairs come ever faster.</param>
/// <param name="CostRateAtGivenAge">Null when the scenario replaces at no age.</param>
public sealed record PreventiveAdvice(
    double? BestAge,
    double CostRateAtBestAge,
    double CostRateToFailure,
    double? CostRateAtGivenAge
)
{
    /// <summary>The ages that are tried, which are also the nodes of the integral.</summary>
    private const int Steps = 2000;

    /// <summary>Each draw is evaluated at every step, so this bounds the work.</summary>
    private const int MaxDraws = 32;

    /// <summary>The search ends where this share has failed; replacing later is all but running to failure.</summary>
    private const double SearchedShare = 0.995;

    /// <summary>An age by which every part that ever fails has done so.</summary>
    private const double Eternity = 1e300;

    /// <summary>Replacement must cost less than this share of running to failure, or it is no real saving.</summary>
    private const double WorthwhileCostShare = 0.999;

    /// <param name="givenAge">The age at which the scenario replaces parts; infinite for none.</param>
    internal static PreventiveAdvice Of(ModelEnsemble model, Costs costs, double givenAge)
    {
        var draws = model.Thinned(MaxDraws).Draws;
        var rateToFailure = draws.Sum(draw => draw.Weight * costs.OfFailure / draw.Model.Mean);
        double? rateAtGivenAge = double.IsFinite(givenAge) ? CostRates(draws, costs, givenAge)[^1] : null;

        var oldest = OldestAgeSearched(model.PlugIn);
        var rates = CostRates(draws, costs, oldest);
        var best = Array.IndexOf(rates, rates.Min());

        var pays = best >= 0 && rates[best] < WorthwhileCostShare * rateToFailure;
        return pays
            ? new PreventiveAdvice(AgeAt(best, oldest), rates[best], rateToFailure, rateAtGivenAge)
            : new PreventiveAdvice(BestAge: null, rateToFailure, rateToFailure, rateAtGivenAge);
    }

    /// <summary>
    /// In a defective population only some parts ever fail; the search covers the ages at which those do.
    /// </summary>
    private static double OldestAgeSearched(LifeDistribution life)
    {
        var nearlyAllFail = double.IsFinite(life.Quantile(SearchedShare));
        var failingShare = nearlyAllFail ? 1 : life.Cdf(Eternity);
        return life.Quantile(SearchedShare * failingShare);
    }

    /// <summary>Steps are shortest near age 0, and the last ends at <paramref name="oldest"/>.</summary>
    private static double AgeAt(int step, double oldest) => oldest * Math.Pow((step + 1.0) / Steps, 2);

    /// <summary>The cost rate of replacing at the age of each step, averaged over the draws.</summary>
    private static double[] CostRates(IReadOnlyList<WeightedModel> draws, Costs costs, double oldest)
    {
        var rates = new double[Steps];
        foreach (var draw in draws)
        {
            AddCostRates(rates, draw, costs, oldest);
        }

        return rates;
    }

    private static void AddCostRates(double[] rates, WeightedModel draw, Costs costs, double oldest)
    {
        var logSurvivalAtBirth = draw.Model.LogSurvival(0);
        double meanLife = 0;
        double lastAge = 0;
        double lastSurvival = 1;
        for (var step = 0; step < Steps; step++)
        {
            var age = AgeAt(step, oldest);
            var survival = Math.Exp(draw.Model.LogSurvival(age) - logSurvivalAtBirth);

            // ∫ S, by the trapezium rule.
            meanLife += (age - lastAge) * (survival + lastSurvival) / 2;
            var costPerLife = costs.OfPlanned * survival + costs.OfFailure * (1 - survival);
            rates[step] += draw.Weight * costPerLife / meanLife;

            lastAge = age;
            lastSurvival = survival;
        }
    }
}
