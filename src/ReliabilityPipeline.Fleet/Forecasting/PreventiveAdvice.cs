using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>Long-run cost per unit of usage under replacement at an age τ: [c_planned S(τ) + c_failure F(τ)] ÷ ∫₀^τ S.</summary>
/// <param name="BestAge">Null when running to failure costs least.</param>
/// <param name="CostRateAtGivenAge">Null when the scenario replaces at no age.</param>
public sealed record PreventiveAdvice(
    double? BestAge,
    double CostRateAtBestAge,
    double CostRateToFailure,
    double? CostRateAtGivenAge
)
{
    private const int Steps = 2000;

    internal static PreventiveAdvice Of(ModelEnsemble model, Costs costs, double givenAge)
    {
        var draws = model.Thinned(32).Draws;

        // In a defective population only some parts ever fail; the search covers the ages at which those do.
        var failing = double.IsFinite(model.PlugIn.Quantile(0.995)) ? 1 : model.PlugIn.Cdf(1e300);
        var toFailure = draws.Sum(draw => draw.Weight * costs.OfFailure / draw.Model.Mean);
        var oldest = model.PlugIn.Quantile(0.995 * failing);
        var rates = CostRates(draws, costs, oldest);
        var best = Array.IndexOf(rates, rates.Min());
        var pays = best >= 0 && rates[best] < 0.999 * toFailure;
        return new PreventiveAdvice(
            pays ? AgeAt(best, oldest) : null,
            pays ? rates[best] : toFailure,
            toFailure,
            double.IsFinite(givenAge) ? CostRates(draws, costs, givenAge)[^1] : null
        );
    }

    private static double AgeAt(int step, double oldest) => oldest * Math.Pow((step + 1.0) / Steps, 2);

    private static double[] CostRates(IReadOnlyList<WeightedModel> draws, Costs costs, double oldest)
    {
        var rates = new double[Steps];
        foreach (var (life, weight) in draws)
        {
            Add(rates, life, weight, costs, oldest);
        }

        return rates;
    }

    private static void Add(double[] rates, LifeDistribution life, double weight, Costs costs, double oldest)
    {
        double atBirth = life.LogSurvival(0),
            meanLife = 0,
            lastAge = 0,
            lastSurvival = 1;
        for (var step = 0; step < Steps; step++)
        {
            double age = AgeAt(step, oldest),
                survival = Math.Exp(life.LogSurvival(age) - atBirth);
            meanLife += (age - lastAge) * (survival + lastSurvival) / 2;
            rates[step] += weight * (costs.OfPlanned * survival + costs.OfFailure * (1 - survival)) / meanLife;
            (lastAge, lastSurvival) = (age, survival);
        }
    }
}
