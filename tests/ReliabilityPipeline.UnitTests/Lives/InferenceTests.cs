using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Bounds, tests of fit, nonparametric estimates and block diagrams.</summary>
public class InferenceTests
{
    [Fact]
    public void Likelihood_bounds_meet_a_profile_computed_with_scipy()
    {
        var life = Fit(Mtbf(), Families.Weibull, bootstrap: 400).Life!;

        var b10Bounds = life.BLives[0].Life.Likelihood!;
        Near(637.9927, b10Bounds.Lower, 1e-3);
        Near(1209.6138, b10Bounds.Upper, 1e-3);

        var at1000 = life.AtAges[0].Reliability;
        Near(Math.Exp(-Math.Pow(1000 / 2594.2547, 2.1716434)), at1000.Estimate, 1e-6);
        Assert.InRange(at1000.Estimate!.Value, at1000.Bootstrap!.Lower!.Value, at1000.Bootstrap.Upper!.Value);
    }

    [Fact]
    public void Anderson_darling_meets_its_textbook_sum()
    {
        var normal = Fit(Mtbf(), Families.Normal).Models[0];

        Assert.Equal(1.555445, normal.AndersonDarling!.Statistic, 1e-5);
    }

    [Fact]
    public void The_bootstrap_test_accepts_the_true_family_and_rejects_a_wrong_one_under_censoring_and_truncation()
    {
        var data = Samples.Observe(new Weibull(3, 100), units: 600, WatchFromARandomAge, new SeededRandom(1));

        var right = Fit(data, Families.Weibull, bootstrap: 200).Models[0];
        var wrong = Fit(data, Families.Exponential, bootstrap: 200).Models[0];

        Assert.InRange(right.Ks!.PValue!.Value, 0.05, 1);
        Assert.InRange(wrong.Ks!.PValue!.Value, 0, 0.01);
    }

    [Fact]
    public void Turnbull_shares_a_wide_interval_as_the_narrow_ones_do()
    {
        const string Table = """
            lower,upper,count
            0,2,8
            0,1,1
            1,2,3
            2,,8
            """;

        var curve = SurvivalCurve.Estimate(LifetimeFile.Read(FileOf(Table)));

        // 12 of 20 fail by 2, and the narrow intervals put a quarter of those before 1.
        Assert.Equal(1 - 12 / 20.0 / 4, curve.SurvivalAt(1), 1e-6);
        Assert.Equal(8 / 20.0, curve.SurvivalAt(2), 1e-6);
    }

    [Fact]
    public void Group_tests_meet_survdiff_and_survreg()
    {
        var first = Group(failures: [3, 5, 9, 12, 18], survivors: [7, 15, 20]);
        var second = Group(failures: [4, 6, 6, 8, 11, 13, 14], survivors: [10]);

        var test = GroupComparison.Of([first, second]);

        Assert.Equal(1.5926898, test.LogRank!.Statistic, 1e-6);
        Assert.Equal(3.7251535, test.LikelihoodRatio!.Statistic, 1e-5);
        Assert.False(test.Differ);
    }

    [Fact]
    public void The_mean_cumulative_function_divides_by_the_units_at_risk()
    {
        // Each unit is watched from one age to another. Two are at risk at 2, three at 4, and two at 8.
        var points = MeanCumulativeFunction.Estimate([new(0, 10, [2, 8]), new(0, 5, [4]), new(3, 10, [])]);

        Assert.Equal([1 / 2.0, 1 / 2.0 + 1 / 3.0, 1 / 2.0 + 1 / 3.0 + 1 / 2.0], points.Select(point => point.Mean));
        Assert.Equal(Math.Sqrt(2) / 4, points[0].StandardError, 1e-12);
    }

    [Theory]
    [InlineData(1, "straight")] // Weibull
    [InlineData(8, "s-shaped")] // mixture
    [InlineData(9, "convex")] // competing risks
    [InlineData(10, "concave")] // defective
    public void The_weibull_plot_shows_the_kind_of_model(int model, string shape)
    {
        var data = Samples.Observe(DistributionTests.At(model), units: 1500, _ => (0, 500), new SeededRandom(1));

        var plot = Fit(data, Families.Weibull).WeibullPlot!;

        Assert.Equal(shape, plot.Shape);
    }

    [Fact]
    public void A_nested_diagram_meets_its_closed_form()
    {
        var members = new Dictionary<string, SystemMember>
        {
            ["a"] = MemberWithReliability(0.9),
            ["b"] = MemberWithReliability(0.8),
            ["c"] = MemberWithReliability(0.7),
        };
        var a = ReliabilityBlock.Of("a");
        var b = ReliabilityBlock.Of("b");
        var c = ReliabilityBlock.Of("c");
        var eitherB = ReliabilityBlock.Group(1, [b, b]);
        var twoOfThreeCs = ReliabilityBlock.Group(2, [c, c, c]);
        var series = ReliabilityBlock.Group(3, [a, eitherB, twoOfThreeCs]);

        var result = SystemReliability.Of(series, members);

        const double EitherBWorks = 1 - 0.2 * 0.2;
        const double TwoCsWork = 3 * 0.49 - 2 * 0.343;
        Assert.Equal(0.9 * EitherBWorks * TwoCsWork, result.Reliability, 1e-12);
        Assert.Equal(["c", "a", "b"], result.Members.Select(member => member.Member));
        Assert.Equal(EitherBWorks * TwoCsWork, result.Members[1].Birnbaum, 1e-8);
    }

    private static ModelReport Fit(LifeData data, LifeFamily family, int bootstrap = 0)
    {
        var options = new SelectionOptions
        {
            Candidates = [family],
            Bootstrap = bootstrap,
            BLives = [10],
            Ages = [1000],
        };
        return ModelSelector.Rank(data, options);
    }

    private static (double Entry, double End) WatchFromARandomAge(SeededRandom random)
    {
        var entry = 40 * random.NextDouble();
        return (entry, entry + 90 * random.NextDouble());
    }

    private static LifeData Group(double[] failures, double[] survivors)
    {
        var failed = failures.Select(age => Lifetime.Failure(age));
        var survived = survivors.Select(age => Lifetime.Survivor(age));
        return new LifeData(failed.Concat(survived));
    }

    /// <summary>At a rate of 1, a usage of −ln R leaves the reliability R.</summary>
    private static SystemMember MemberWithReliability(double reliability) =>
        new(ModelEnsemble.Known(new Exponential(1)), -Math.Log(reliability));
}
