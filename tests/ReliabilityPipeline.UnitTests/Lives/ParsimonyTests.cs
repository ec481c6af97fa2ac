using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>When a flexible model is named as the answer.</summary>
public class ParsimonyTests
{
    private static readonly Weibull Plain = new(2, 1000);

    private static readonly SelectionOptions Options = new()
    {
        Candidates = Families.Resolve(["weibull", "lognormal", "weibull-mixture", "phase-type"], phases: [5, 10]),
        Bootstrap = 20,
        Economical = true,
        Diagnostics = false,
    };

    [Fact]
    public void Plain_lives_seldom_get_a_flexible_model_although_one_often_scores_best()
    {
        var reports = Enumerable
            .Range(0, 20)
            .Select(seed => ModelSelector.Rank(Sample(Plain, 60, seed), Options))
            .ToList();

        var overruled = reports.FindAll(report => report.Models[0].Rank > 1);

        Assert.InRange(reports.Count(report => report.Models[0].ParameterCount > 2), 0, 2);
        Assert.NotEmpty(overruled);
        Assert.All(overruled, report =>
            Assert.Contains("has the best EIC, but is not selected", report.Notes[0], StringComparison.Ordinal)
        );
    }

    [Fact]
    public void The_ranking_stays_whole_and_in_order_of_score()
    {
        var report = ModelSelector.Rank(Sample(Plain, 60, seed: 1), Options);

        var byRank = report.Models.Where(model => model.Rank is not null).OrderBy(model => model.Rank).ToList();

        Assert.Equal(Options.Candidates.Count, report.Models.Count);
        Assert.Equal(report.Selected, report.Models[0].Family);
        Assert.Equal(Enumerable.Range(1, byRank.Count), byRank.Select(model => model.Rank!.Value));
        Assert.Equal(byRank.Select(model => model.Eic).Order(), byRank.Select(model => model.Eic));
    }

    [Fact]
    public void Two_clear_modes_are_found_and_rule_one_mode_out()
    {
        var twoModes = new WeibullMixture(0.25, new Weibull(2, 150), new Weibull(4, 1000));

        var report = ModelSelector.Rank(Sample(twoModes, 200, seed: 1), Options);

        Assert.Equal(WeibullMixture.Family, report.Selected);
        Assert.DoesNotContain(Weibull.Family, report.NotRuledOut);
    }

    [Theory]
    [InlineData(4, Weibull.Family)]
    [InlineData(12, WeibullMixture.Family)]
    public void A_mode_needs_more_than_a_handful_of_failures(int inCluster, string selected)
    {
        var wearOut = Enumerable.Range(0, 100).Select(unit => new Weibull(6, 1000).Quantile((unit + 0.5) / 100));
        var cluster = Enumerable.Range(0, inCluster).Select(unit => 20.0 + unit);
        var data = new LifeData(wearOut.Concat(cluster).Select(age => Lifetime.Failure(age)));
        var options = Options with { Candidates = Families.Resolve(["weibull", "weibull-mixture"]), Bootstrap = 0 };

        var report = ModelSelector.Rank(data, options);

        Assert.Equal(selected, report.Selected);
        Assert.Equal(WeibullMixture.Family, report.Models.Single(model => model.Rank == 1).Family);
    }

    private static LifeData Sample(LifeDistribution truth, int units, int seed) =>
        Samples.Observe(truth, units, _ => (Entry: 0, End: double.PositiveInfinity), new SeededRandom(seed));
}
