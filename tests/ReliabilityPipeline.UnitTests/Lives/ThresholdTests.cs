using System.Text.Json;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The Weibull with a threshold, against SciPy's answers in Cases/threshold.json.</summary>
public class ThresholdTests
{
    private const string Family = "weibull-threshold";

    [Theory]
    [InlineData("complete")]
    [InlineData("censored")]
    [InlineData("late entry")]
    [InlineData("intervals")]
    [InlineData("mixed")]
    public void The_fit_is_scipys(string name)
    {
        var expected = Cases("threshold.json").Named(name);

        var fit = Families.WeibullThreshold.Fit(new LifeData(expected.Items("rows").Select(RowOf)));

        Assert.Equal(FitStatus.Ok, fit.Status);
        Assert.Equal(expected.Number("logLikelihood"), fit.LogLikelihood, 1e-6);
        Assert.All(fit.Distribution!.Spec.Parameters, pair => Near(expected.Number(pair.Key), pair.Value.Number, 1e-4));

        // The chance of an interval is at most 1, so only an exact failure makes the likelihood unbounded.
        Assert.Equal(name != "intervals", fit.Reason?.Contains("local maximum") ?? false);
    }

    [Fact]
    public void It_is_a_candidate_only_where_it_is_named()
    {
        Assert.DoesNotContain(Families.WeibullThreshold, Families.Resolve());
        Assert.DoesNotContain(Families.WeibullThreshold, new SelectionOptions().Candidates);
        Assert.Equal([Families.Weibull, Families.WeibullThreshold], Families.Resolve([Family, "weibull"]));
    }

    [Fact]
    public void Where_the_likelihood_has_no_peak_that_is_said_and_the_threshold_stops_short_of_the_first_failure()
    {
        var lives = AtEvenQuantiles(new WeibullThreshold(500, new Weibull(0.6, 300)), count: 40);

        var (report, _) = ModelSelector.Select(Exact(lives), Only(Family));

        var fit = Assert.Single(report.Models);
        Assert.Equal((Family, FitStatus.Boundary), (report.Selected, fit.Status));
        Assert.Contains(report.Warnings, warning => warning.Contains("the likelihood has no maximum"));
        Near(lives[0] - (lives[1] - lives[0]), fit.Parameters!["threshold"].Number, 1e-9);
        Near(0.6, fit.Parameters["shape"].Number, 0.1);
    }

    [Fact]
    public void Lives_that_would_need_a_negative_threshold_get_the_plain_weibull()
    {
        var data = Exact([.. AtEvenQuantiles(new Weibull(6, 200), count: 40).Select(life => life - 80)]);

        var fit = Families.WeibullThreshold.Fit(data);

        Assert.Equal((FitStatus.Boundary, true), (fit.Status, fit.IsUsable));
        Assert.Contains("no threshold", fit.Reason);
        Assert.Equal(0, fit.Distribution!.Spec.Parameters["threshold"].Number);
        Assert.Equal(Families.Weibull.Fit(data).LogLikelihood, fit.LogLikelihood, 1e-8);
    }

    [Theory]
    [InlineData(150, false)]
    [InlineData(3000, false)]
    [InlineData(3000, true)]
    public void A_clear_threshold_wins_by_eic_and_is_recovered(int count, bool isEconomical)
    {
        var truth = new WeibullThreshold(1000, new Weibull(1.5, 400));
        var options = Only("weibull", Family) with { Economical = isEconomical };

        var (report, ensemble) = ModelSelector.Select(Exact(AtEvenQuantiles(truth, count)), options);

        var best = report.Models[0];
        Assert.Equal((Family, 0), (report.Selected, best.FailedResamples));
        Assert.InRange(best.Bias!.Value, 0.5, 8);
        Near(1000, best.Parameters!["threshold"].Number, 0.01);
        Assert.Contains(report.Warnings, warning => warning.Contains("local maximum"));
        Near(truth.Quantile(0.1), ensemble!.Draws.Sum(draw => draw.Weight * draw.Model.Quantile(0.1)), 0.01);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 12)]
    [InlineData(2, 6)]
    public void On_too_few_distinct_failures_no_fit_is_called_sound(int ages, int copies)
    {
        var data = new LifeData(Generate(ages, i => Lifetime.Failure(100 + 30 * i, count: copies)));

        var fit = Families.WeibullThreshold.Fit(data);

        Assert.NotEqual(FitStatus.Ok, fit.Status);
        Assert.NotNull(fit.Reason);
    }

    private static SelectionOptions Only(params string[] families) =>
        new() { Candidates = Families.Resolve(families), Bootstrap = 30 };

    private static double[] AtEvenQuantiles(LifeDistribution life, int count) =>
        Generate(count, i => life.Quantile((i + 0.5) / count));

    private static LifeData Exact(double[] lives) => new(lives.Select(life => Lifetime.Failure(life)));

    private static Lifetime RowOf(JsonElement row)
    {
        var upper = row[1].ValueKind == JsonValueKind.Null ? double.PositiveInfinity : row[1].GetDouble();
        return new Lifetime(row[0].GetDouble(), upper, Entry: row[2].GetDouble());
    }
}
