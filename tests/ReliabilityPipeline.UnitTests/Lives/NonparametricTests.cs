using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Estimates and tests that assume no model, against R's answers in Cases/nonparametric.json.</summary>
public class NonparametricTests
{
    private static readonly Weibull Straight = new(2, 100);

    [Fact]
    public void Every_figure_of_the_curve_meets_survfit()
    {
        var steps = SurvivalCurve.Estimate(new LifeData(Sample())).Steps;

        Assert.Equal(Expected("curve", "age"), steps.Select(step => step.Age));
        Assert.Equal(Expected("curve", "atRisk"), steps.Select(step => step.AtRisk));
        Assert.Equal(Expected("curve", "failures"), steps.Select(step => step.Failures));
        Meets(Expected("curve", "survival"), steps.Select(step => step.Survival));
        Meets(Expected("curve", "logVariance"), steps.Select(step => Math.Min(step.LogVariance, 1e300)));
    }

    [Fact]
    public void The_curve_is_one_before_its_first_step_and_flat_after_its_last()
    {
        var curve = SurvivalCurve.Estimate(new LifeData([Lifetime.Failure(5), Lifetime.Survivor(9, count: 3)]));

        Assert.Equal([1, 0.75, 0.75], [curve.SurvivalAt(4.9), curve.SurvivalAt(5), curve.SurvivalAt(99)]);
    }

    [Fact]
    public void Turnbull_lets_a_late_entry_count_only_from_its_age_and_leaves_no_empty_step()
    {
        Lifetime[] rows =
        [
            new(0, 4, Count: 2),
            Lifetime.Survivor(4, count: 2),
            Lifetime.Survivor(4, entry: 2, count: 6),
        ];

        var step = Assert.Single(SurvivalCurve.Estimate(new LifeData(rows)).Steps);

        // The six that entered at 2 all lived, so the two failures are likeliest to have come before.
        Assert.Equal(2, step.Age);
        Assert.Equal(0.5, step.Survival, 1e-6);
    }

    [Fact]
    public void The_log_rank_tests_meet_coxs_score_with_ties_and_late_entry()
    {
        var groupOfRow = Expected("sample", "group");
        var groups = Generate(3, group => new LifeData(Sample().Where((_, row) => groupOfRow[row] == group)));

        var difference = new LogRank(groups).Difference()!;
        var trend = new LogRank(groups).Trend();
        var backwards = new LogRank([.. groups.Reverse()]).Trend();

        // The later groups were drawn with shorter lives. With two degrees of freedom, χ² is exponential.
        Near(Expected("log-rank", "difference")[0], difference.Statistic, 1e-9);
        Near(Math.Exp(-difference.Statistic / 2), difference.PValue, 1e-9);
        Near(Expected("log-rank", "trend")[0], trend, 1e-9);
        Near(-trend!.Value, backwards, 1e-9);
    }

    [Fact]
    public void There_is_no_log_rank_test_of_intervals_or_of_groups_never_at_risk_together()
    {
        LifeData early = new([Lifetime.Failure(1), Lifetime.Failure(2)]);
        LifeData late = new([Lifetime.Failure(8, entry: 5), Lifetime.Failure(9, entry: 5)]);
        LifeData inspected = new([Lifetime.Failure(1.5), new Lifetime(2, 3)]);

        Assert.Null(new LogRank([early, late]).Difference());
        Assert.Null(new LogRank([early, late]).Trend());
        Assert.Null(new LogRank([early, inspected]).Difference());
    }

    [Fact]
    public void The_mean_cumulative_function_and_its_robust_error_meet_survfit()
    {
        RepairHistory[] units =
        [
            new(0, 10, [8, 2]),
            new(0, 5, [4, 7]),
            new(4, 14, [1, 4, 8, 11, 14]),
            new(3, 12, []),
            new(9, 13, [11]),
            new(5, 7, []),
        ];

        var points = MeanCumulativeFunction.Estimate(units);

        Assert.Equal(Expected("repairs", "age"), points.Select(point => point.Age));
        Assert.Equal(Expected("repairs", "atRisk"), points.Select(point => (double)point.AtRisk));
        Meets(Expected("repairs", "mean"), points.Select(point => point.Mean));
        Meets(Expected("repairs", "error"), points.Select(point => point.StandardError));
    }

    [Fact]
    public void The_weibull_plots_slopes_and_test_meet_their_definitions()
    {
        var diagnosis = Diagnose(new LifeData(Sample()), new Weibull(1.6, 16))!;

        Meets(Expected("plot", "slopes"), diagnosis.Slopes);
        Near(Expected("plot", "pValue")[0], diagnosis.PValue, 1e-9);
    }

    [Theory]
    [InlineData(12, 1, true)]
    [InlineData(11, 1, false)]
    [InlineData(6, 2, true)]
    [InlineData(5, 9, false)]
    public void A_weibull_plot_needs_twelve_failures_at_six_ages(int ages, int copies, bool isDiagnosed)
    {
        var rows = Generate(ages, i => Lifetime.Failure(Straight.Quantile((i + 0.5) / ages), count: copies));

        Assert.Equal(isDiagnosed, Diagnose(new LifeData(rows), Straight) is not null);
        Assert.Null(Diagnose(new LifeData([.. rows, new Lifetime(10, 50)]), Straight));
    }

    [Theory]
    [InlineData(2, 2, 2, "straight", "one failure mode")]
    [InlineData(1, 2, 4, "convex", "competing risks")]
    [InlineData(4, 2, 1, "concave", "defective")]
    [InlineData(4, 1, 4, "s-shaped", "mixture")]
    [InlineData(1, 4, 1.5, "s-shaped", "mixture")]
    [InlineData(1.2, 1, 5, "convex", "competing risks")]
    [InlineData(1.5, 1, 5, "convex", "competing risks")]
    [InlineData(5, 1, 1.2, "concave", "defective")]
    public void A_plot_is_named_by_its_bends(double first, double middle, double last, string shape, string meaning)
    {
        // ln age against ln H, in three straight pieces that meet at a third and two thirds of the failures.
        var firstKnee = Math.Log(-Math.Log(2 / 3.0));
        var secondKnee = Math.Log(-Math.Log(1 / 3.0));
        double AgeAt(double logHazard)
        {
            var early = Math.Min(logHazard, firstKnee) / first;
            var between = Math.Clamp(logHazard, firstKnee, secondKnee) / middle;
            var late = Math.Max(logHazard, secondKnee) / last;
            return Math.Exp(early + between + late);
        }

        var data = new LifeData(Generate(300, i => Lifetime.Failure(AgeAt(Math.Log(-Math.Log((i + 0.5) / 300))))));
        var fitted = (Weibull)Statistics.Fitting.Families.Weibull.Fit(data).Distribution!;

        var diagnosis = Diagnose(data, fitted)!;

        Assert.Equal(shape, diagnosis.Shape);
        Assert.Contains(meaning, diagnosis.Meaning);
    }

    [Fact]
    public void A_slope_falls_back_on_all_the_points_and_then_on_one()
    {
        var twoPoints = PlotOf(new LifeData([Lifetime.Failure(1), Lifetime.Failure(Math.E)]));
        var onePoint = PlotOf(new LifeData([Lifetime.Failure(1)]));

        // The hazard rises by ln(2.5 ÷ 1.5) and then by ln 3, and is read in the middle of each rise.
        var firstRise = Math.Log(2.5 / 1.5);
        Near(Math.Log((firstRise + Math.Log(3) / 2) / (firstRise / 2)), twoPoints.Slope(0, 0.3), 1e-12);
        Assert.Equal(1, onePoint.Slope(0, 1));
        Assert.Equal([1, Math.E, Math.E], new[] { 0.25, 0.26, 1 }.Select(rank => twoPoints.PointAt(rank).Age));
    }

    [Fact]
    public void A_slope_takes_in_the_points_at_both_its_ends()
    {
        var plot = PlotOf(new LifeData(Generate(4, i => Lifetime.Failure(Math.Exp(i)))));

        // The first two of four failures have the ranks 1/8 and 3/8.
        var firstRise = Math.Log(4.5 / 3.5);
        var secondRise = Math.Log(3.5 / 2.5);
        Near(Math.Log((firstRise + secondRise / 2) / (firstRise / 2)), plot.Slope(0.125, 0.375), 1e-12);
    }

    [Fact]
    public void A_band_of_age_with_survivors_and_no_failure_counts_against_a_straight_plot()
    {
        var early = Generate(8, i => Lifetime.Failure(10 + i));
        var data = new LifeData([.. early, Lifetime.Failure(30, count: 20), Lifetime.Survivor(300, count: 5)]);

        // Beyond the last failure, five units gather a hazard of 9 each and none fails.
        Assert.InRange(Diagnose(data, Straight)!.PValue, 0, 1e-15);
    }

    [Fact]
    public void A_trend_needs_more_than_the_least_variance()
    {
        // Two units at risk, of which one fails: the score is −1/2 and its variance 1/4.
        var test = new LogRank([new LifeData([Lifetime.Failure(1)]), new LifeData([Lifetime.Survivor(2)])]);

        Assert.Equal(-1, test.Trend(minVariance: 0.2));
        Assert.Null(test.Trend(minVariance: 0.25));
    }

    [Fact]
    public void The_risk_set_changes_in_order_of_age_with_entries_first()
    {
        Lifetime[] rows = [Lifetime.Survivor(7, entry: 3, count: 2), Lifetime.Failure(3), new(1, 5, Count: 4)];
        var changes = new RiskSetChanges(new LifeData(rows).Terms);

        var taken = new List<(double Age, double Leaving)>();
        while (changes.TryTakeNext(out var age, out var leaving))
        {
            taken.Add((age, leaving));
        }

        Assert.Equal(5, changes.AtStart);
        Assert.Equal([(3, -2), (3, 1), (5, 4), (7, 2)], taken);
    }

    [Fact]
    public void Thinning_keeps_both_ends_and_spreads_the_rest()
    {
        Assert.Equal([0, 3, 6, 10], Thinning.Indices(11, most: 4));
        Assert.Equal([0], Thinning.Indices(1, most: 1));
        Assert.Equal(["a", "c"], Thinning.Thin(["a", "b", "c"], most: 2));
        Assert.Throws<ArgumentOutOfRangeException>(() => Thinning.Indices(3, most: 1));
    }

    private static WeibullPlot PlotOf(LifeData data) => new(SurvivalCurve.Estimate(data));

    private static WeibullPlotDiagnosis? Diagnose(LifeData data, Weibull fitted) =>
        PlotOf(data).Diagnose(data.Terms, fitted);

    private static Lifetime[] Sample()
    {
        var times = Expected("sample", "time");
        var events = Expected("sample", "event");
        var entries = Expected("sample", "entry");
        var counts = Expected("sample", "count");
        return Generate(times.Length, row => new Lifetime(
            times[row],
            events[row] == 1 ? times[row] : double.PositiveInfinity,
            entries[row],
            counts[row]
        ));
    }

    private static double[] Expected(string name, string field) =>
        [.. Cases("nonparametric.json").Named(name).Items(field).Select(value => value.GetDouble())];

    private static void Meets(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (wanted, got) => Math.Abs(wanted - got) <= 1e-9 * Math.Abs(wanted));
}
