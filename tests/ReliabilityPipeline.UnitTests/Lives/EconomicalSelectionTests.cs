using System.Text.Json;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The selection that the pipeline runs for each part of a catalogue.</summary>
public class EconomicalSelectionTests
{
    private const double OldestAge = 1000;

    private static readonly SelectionOptions Economical = new() { Economical = true };

    [Fact]
    public void With_few_failures_the_flexible_models_are_listed_but_not_fitted()
    {
        var data = SixFailures();

        var report = ModelSelector.Rank(data, Economical);

        var labels = Economical.Candidates.Select(family => family.Label);
        Assert.Equal(labels.Order(), report.Models.Select(model => model.Label).Order());
        Assert.All(report.Models.Where(model => model.ParameterCount > 2), model =>
            Assert.StartsWith("it was not fitted", model.Reason, StringComparison.Ordinal)
        );

        var weibull = report.Models.Single(model => model.Family == Weibull.Family);
        Assert.Equal(Families.Weibull.Fit(data).LogLikelihood, weibull.LogLikelihood!.Value, 1e-8);
        Assert.NotNull(weibull.Eic);
        Assert.NotNull(weibull.Ks!.PValue);
    }

    [Fact]
    public void A_flexible_model_is_fitted_to_few_failures_if_nothing_else_is_asked_for()
    {
        var data = SixFailures();

        var report = ModelSelector.Rank(data, Economical with { Candidates = [Families.PhaseType(2)] });

        Assert.Equal(PhaseTypeLife.Family, report.Selected);
    }

    [Fact]
    public void Phases_are_added_only_while_they_pay()
    {
        var options = Economical with { Candidates = Families.Resolve(["phase-type"]), Diagnostics = false };
        var constantRate = Fleet(new Exponential(1 / 5000.0), units: 1000, seed: 2);
        var sharpWearOut = Fleet(new GammaLife(60, 10), units: 300, seed: 2);

        var ofConstantRate = ModelSelector.Rank(constantRate, options);
        var ofSharpWearOut = ModelSelector.Rank(sharpWearOut, options);

        Assert.Null(ofConstantRate.Models.Single(model => model.Label == "phase-type-50").LogLikelihood);
        Assert.Equal("phase-type-50", ofSharpWearOut.Models[0].Label);
    }

    [Fact]
    public void The_forecast_meets_that_of_the_full_selection()
    {
        var data = Fleet(new Weibull(2, 2000), units: 1000, seed: 3);

        var full = ModelSelector.Select(data, new SelectionOptions { Diagnostics = false }).Ensemble!;
        var economical = ModelSelector.Select(data, Economical with { Diagnostics = false }).Ensemble!;

        // About 80 failures settle this share to a ninth of itself; the two must agree far better than that.
        var expected = ShareFailed(full);
        Assert.Equal(expected, ShareFailed(economical), 0.03 * expected);

        static double ShareFailed(ModelEnsemble ensemble) =>
            ensemble.Draws.Sum(draw => draw.Weight * draw.Model.Cdf(OldestAge));
    }

    [Fact]
    public void The_order_of_the_rows_does_not_matter()
    {
        var data = Fleet(new Weibull(2, 3500), units: 1000, seed: 4);
        var reversed = new LifeData(data.Rows.Reverse());

        Assert.Equal(Summary(data), Summary(reversed));

        static string Summary(LifeData sample)
        {
            var models = ModelSelector.Rank(sample, Economical).Models;
            return JsonSerializer.Serialize(
                models.Select(model => new
                {
                    model.Label,
                    model.Eic,
                    model.Ks,
                })
            );
        }
    }

    [Theory]
    [InlineData(7000)]
    [InlineData(1000)]
    public void The_p_values_of_a_true_model_are_about_uniform(double scale)
    {
        const int Fleets = 60;
        var small = 0;
        for (var seed = 0; seed < Fleets; seed++)
        {
            var data = Fleet(new Weibull(2, scale), units: 3000, seed);
            var fit = Families.Weibull.Fit(data);
            var goodness = new GoodnessOfFit(data, SimulationEffort.Light, new SeededRandom(seed).Fork("test"));

            var tests = goodness.Test(fit, fit.Distribution!, resamples: 39, CancellationToken.None);

            small += tests.KolmogorovSmirnov.PValue <= 0.25 ? 1 : 0;
        }

        // The central 99% of a binomial count with 60 trials and a chance of a quarter.
        Assert.InRange(small, 7, 24);
    }

    [Fact]
    public void A_chain_with_a_slow_first_phase_follows_its_closed_form_far_into_the_tail()
    {
        const double Slow = 1e-6;
        const double Fast = 1;
        var chain = new PhaseTypeLife([1, 0], [Slow, Fast]);

        foreach (var age in new[] { 10, 100, 1e3, 1e6 })
        {
            var survival = (Fast * Math.Exp(-Slow * age) - Slow * Math.Exp(-Fast * age)) / (Fast - Slow);
            Assert.Equal(survival, chain.Survival(age), 1e-10);
        }
    }

    private static LifeData SixFailures()
    {
        double[] failureAges = [120, 260, 310, 480, 590, 820];
        var survivors = Enumerable.Range(1, (int)OldestAge).Select(age => Lifetime.Survivor(age));
        return new LifeData(failureAges.Select(age => Lifetime.Failure(age)).Concat(survivors));
    }

    private static LifeData Fleet(LifeDistribution truth, int units, int seed) =>
        Samples.Observe(truth, units, random => (0, OldestAge * random.NextDouble()), new SeededRandom(seed));
}
