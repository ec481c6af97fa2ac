using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.UnitTests.Lives;

public class InferenceTests
{
    private static ModelReport Fit(LifeData data, LifeFamily family, int bootstrap = 0) =>
        ModelSelector.Rank(
            data,
            new SelectionOptions
            {
                Candidates = [family],
                Bootstrap = bootstrap,
                BLives = [10],
                Ages = [1000],
            }
        );

    [Fact]
    public void Likelihood_bounds_meet_a_profile_computed_with_scipy()
    {
        var life = Fit(Mtbf(), Families.Weibull, 400).Life!;
        Near(637.9927, life.BLives[0].Life.Likelihood!.Lower, 1e-3);
        Near(1209.6138, life.BLives[0].Life.Likelihood!.Upper, 1e-3);
        Near(Math.Exp(-Math.Pow(1000 / 2594.2547, 2.1716434)), life.AtAges[0].Reliability.Estimate, 1e-6);
        Assert.InRange(
            life.AtAges[0].Reliability.Estimate!.Value,
            life.AtAges[0].Reliability.Bootstrap!.Lower!.Value,
            life.AtAges[0].Reliability.Bootstrap!.Upper!.Value
        );
    }

    [Fact]
    public void Anderson_darling_meets_its_textbook_sum() =>
        Assert.Equal(1.555445, Fit(Mtbf(), Families.Normal).Models[0].AndersonDarling!.Statistic, 1e-5);

    [Fact]
    public void The_bootstrap_test_accepts_the_true_family_and_rejects_a_wrong_one_under_censoring_and_truncation()
    {
        var data = Samples.Observe(
            new Weibull(3, 100),
            600,
            random => 40 * random.NextDouble() is var entry ? (entry, entry + 90 * random.NextDouble()) : default,
            new SeededRandom(1)
        );
        Assert.InRange(Fit(data, Families.Weibull, 200).Models[0].Ks!.PValue!.Value, 0.05, 1);
        Assert.InRange(Fit(data, Families.Exponential, 200).Models[0].Ks!.PValue!.Value, 0, 0.01);
    }

    [Fact]
    public void Turnbull_shares_a_wide_interval_as_the_narrow_ones_do()
    {
        var curve = SurvivalCurve.Estimate(LifetimeFile.Read(FileOf("lower,upper,count\n0,2,8\n0,1,1\n1,2,3\n2,,8")));
        Assert.Equal(1 - 12 / 20.0 / 4, curve.SurvivalAt(1), 1e-6);
        Assert.Equal(8 / 20.0, curve.SurvivalAt(2), 1e-6);
    }

    [Fact]
    public void Group_tests_meet_survdiff_and_survreg()
    {
        var test = GroupComparison.Of([
            .. new[] { "3,1 5,1 7,0 9,1 12,1 15,0 18,1 20,0", "4,1 6,1 6,1 8,1 10,0 11,1 13,1 14,1" }.Select(rows =>
                LifetimeFile.Read(FileOf("time,event\n" + rows.Replace(' ', '\n')))
            ),
        ]);
        Assert.Equal(1.5926898, test.LogRank!.Statistic, 1e-6);
        Assert.Equal(3.7251535, test.LikelihoodRatio!.Statistic, 1e-5);
        Assert.False(test.Differ);
    }

    [Fact]
    public void The_mean_cumulative_function_divides_by_the_units_at_risk()
    {
        var points = MeanCumulativeFunction.Estimate([new(0, 10, [2, 8]), new(0, 5, [4]), new(3, 10, [])]);
        Assert.Equal([1 / 2.0, 1 / 2.0 + 1 / 3.0, 1 / 2.0 + 1 / 3.0 + 1 / 2.0], points.Select(point => point.Mean));
        Assert.Equal(Math.Sqrt(2) / 4, points[0].StandardError, 1e-12);
    }

    [Theory]
    [InlineData(1, "straight")]
    [InlineData(8, "s-shaped")]
    [InlineData(9, "convex")]
    [InlineData(10, "concave")]
    public void The_weibull_plot_shows_the_kind_of_model(int model, string shape) =>
        Assert.Equal(
            shape,
            Fit(
                Samples.Observe(DistributionTests.At(model), 1500, _ => (0, 500), new SeededRandom(1)),
                Families.Weibull
            ).WeibullPlot!.Shape
        );

    [Fact]
    public void A_nested_diagram_meets_its_closed_form()
    {
        ReliabilityBlock a = ReliabilityBlock.Of("a"),
            b = ReliabilityBlock.Of("b"),
            c = ReliabilityBlock.Of("c");
        var members = new[] { ("a", 0.9), ("b", 0.8), ("c", 0.7) }.ToDictionary(
            pair => pair.Item1,
            pair => new SystemMember(ModelEnsemble.Known(new Exponential(1)), -Math.Log(pair.Item2))
        );
        var result = SystemReliability.Of(
            ReliabilityBlock.Group(3, [a, ReliabilityBlock.Group(1, [b, b]), ReliabilityBlock.Group(2, [c, c, c])]),
            members
        );
        const double parallel = 1 - 0.2 * 0.2,
            twoOfThree = 3 * 0.49 - 2 * 0.343;
        Assert.Equal(0.9 * parallel * twoOfThree, result.Reliability, 1e-12);
        Assert.Equal(["c", "a", "b"], result.Members.Select(member => member.Member));
        Assert.Equal(parallel * twoOfThree, result.Members[1].Birnbaum, 1e-8);
    }
}
