using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Repairs;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The repair models, against SciPy's answers in Cases/repairs.json and against closed forms.</summary>
public class RepairModelTests
{
    public static MatrixTheoryData<RepairModel, RepairEffect> ModelsAndSettings =>
        new(Enum.GetValues<RepairModel>(), Enum.GetValues<RepairEffect>());

    [Theory]
    [MemberData(nameof(ModelsAndSettings))]
    public void Under_either_setting_the_fit_is_scipys(RepairModel model, RepairEffect setting)
    {
        var expected = Cases("repairs.json").Named($"{model}");
        var records = RecordFile.ReadAll(Example("gearboxes.jsonl"));
        var set = records.Select(record => record is ComponentRecord part ? part with { Repair = setting } : record);

        var fit = ReportOn(set).FitOf(model);

        // Kijima's shape and scale are bounded by Wald's rule at each q, and SciPy's by the whole profile.
        var boundsWithin = fit.AgeKept is null ? 1e-4 : 0.02;
        Assert.Equal(expected.Number("logLikelihood"), fit.LogLikelihood, 1e-5);
        Matches(expected.Items("shape"), fit.Shape, boundsWithin);
        Matches(expected.Items("scale"), fit.Scale, boundsWithin);
        if (model is RepairModel.KijimaI or RepairModel.KijimaII)
        {
            Matches(expected.Items("ageKept"), fit.AgeKept!, boundsWithin: 1e-3);
        }
    }

    [Fact]
    public void For_one_system_the_power_law_has_crows_closed_form()
    {
        double[] failures = [9.2, 25, 61.5, 260, 300, 710, 916, 1010, 1220, 2530, 3350, 4200];
        const double End = 4500;

        var fit = RepairComparison.PowerLaw([new RepairHistory(0, End, failures)])!;

        // β = n ÷ Σ ln(T ÷ tᵢ), whose logarithm has the variance 1 ÷ n, and the fitted curve ends at n.
        var shape = failures.Length / failures.Sum(age => Math.Log(End / age));
        Near(shape, fit.Shape.Estimate, 1e-6);
        Near(shape * Math.Exp(1.959964 / Math.Sqrt(failures.Length)), fit.Shape.Upper, 1e-4);
        Near(failures.Length, fit.CumulativeHazard(End), 1e-6);
    }

    [Fact]
    public void A_count_stands_for_so_many_like_units()
    {
        RepairHistory[] units = [new(0, 90, [20, 55, 70]), new(10, 120, [5, 60, 100, 115]), new(0, 50, [])];
        RepairHistory[] repeated = [.. units, units[1], units[2], units[2]];
        RepairHistory[] counted = [units[0], units[1] with { Count = 2 }, units[2] with { Count = 3 }];

        var curves = MeanCumulativeFunction.Estimate(repeated).Zip(MeanCumulativeFunction.Estimate(counted));
        var fits = RepairComparison.Of(repeated).Models.Zip(RepairComparison.Of(counted).Models).ToList();

        Assert.Equal(4, fits.Count);
        Assert.All(fits, pair => Near(pair.First.LogLikelihood, pair.Second.LogLikelihood, 1e-8));
        Assert.All(curves, pair => Near(pair.First.Mean, pair.Second.Mean, 1e-12));
        Assert.All(curves, pair => Near(pair.First.StandardError, pair.Second.StandardError, 1e-12));
    }

    [Theory]
    [InlineData(0, false, RepairModel.Renewal)]
    [InlineData(1, false, RepairModel.Minimal)]
    [InlineData(0.3, false, RepairModel.KijimaI)]
    [InlineData(0.5, true, RepairModel.KijimaII)]
    public void The_true_model_is_named_and_follows_the_observed_curve(double kept, bool isSecond, RepairModel truth)
    {
        var fleet = new RepairedFleet
        {
            Vehicles = 100,
            Life = new Weibull(3, 500),
            AgeKept = kept,
            IsSecondType = isSecond,
            SwapAge = 1500,
        };

        var report = ReportOn(fleet.Play(new SeededRandom(1)).Records(repair: null));

        Assert.Equal(truth, report.Selected);
        Assert.All(report.Curve.Where(point => point.Observed > 0.5), point =>
            Assert.Equal(point.Observed, point.Expected[truth], 0.1 * point.Observed + 0.1)
        );
    }

    [Fact]
    public void Without_swaps_the_power_laws_curve_is_its_cumulative_hazard_for_each_part_of_a_vehicle()
    {
        var fleet = new RepairedFleet().Play(new SeededRandom(2));
        var twoParts = Make.Component("gearbox") with { PerVehicle = 2 };

        var report = ReportOn(Make.Numbered([twoParts, .. fleet.History]));

        // The claims name no position, so nothing can be said of what a repair does.
        var fit = Assert.Single(report.Models);
        Assert.Equal((RepairModel.Minimal, false, null), (fit.Model, report.HasPositions, report.Selected));
        Assert.All(report.Curve, point =>
            Near(2 * Math.Pow(point.Usage / fit.Scale.Estimate, fit.Shape.Estimate), point.Expected[fit.Model], 0.005)
        );
    }

    [Theory]
    [InlineData(1, null, RepairEffect.Minimal, "set the component's repair to minimal")]
    [InlineData(0, RepairEffect.Minimal, RepairEffect.Renewal, "set the component's repair to renewal")]
    public void A_setting_that_the_failures_contradict_is_warned_of(
        double kept,
        RepairEffect? wrong,
        RepairEffect right,
        string advice
    )
    {
        var fleet = new RepairedFleet { AgeKept = kept }.Play(new SeededRandom(3));

        Assert.Contains(advice, ReportOn(fleet.Records(wrong)).Warning);
        Assert.Null(ReportOn(fleet.Records(right)).Warning);
    }

    [Fact]
    public void At_a_constant_hazard_no_model_is_named()
    {
        var fleet = new RepairedFleet { Life = new Exponential(1 / 400.0) }.Play(new SeededRandom(4));

        var report = ReportOn(fleet.Records(repair: null));

        Assert.Null(report.Selected);
        Assert.Null(report.Warning);
    }

    [Fact]
    public void The_trend_test_does_not_depend_on_the_setting()
    {
        var fleet = new RepairedFleet { SwapAge = 1200 }.Play(new SeededRandom(5));

        var asRenewal = RenewalTrend.Of(History(fleet.Records(RepairEffect.Renewal), "gearbox"))!;
        var asMinimal = RenewalTrend.Of(History(fleet.Records(RepairEffect.Minimal), "gearbox"))!;

        Assert.InRange(asRenewal.Z, 3, 30);
        Near(asRenewal.Z, asMinimal.Z, 1e-9);
    }

    [Fact]
    public void Units_without_a_failure_give_no_model_and_impossible_ones_are_refused()
    {
        Assert.Empty(RepairComparison.Of([new RepairHistory(0, 100, [])]).Models);
        Assert.Empty(RepairComparison.Of([]).Models);
        Refused("repairable unit 2", () => RepairComparison.Of([new(0, 9, [1]), new(50, 20, [])]));
        Refused("repairable unit 1", () => RepairComparison.Of([new(0, 9, [double.NaN])]));
        Refused("confidence", () => RepairComparison.Of([new(0, 9, [1])], confidence: 95));
    }

    private static RepairReport ReportOn(IEnumerable<FieldRecord> records) =>
        RepairReport.Of(History(records, "gearbox"))!;

    private static void Matches(JsonElement[] expected, RepairParameter actual, double boundsWithin)
    {
        Near(expected[0].GetDouble(), actual.Estimate, 5e-4);
        Near(expected[1].GetDouble(), actual.Lower, boundsWithin);
        Near(expected[2].GetDouble(), actual.Upper, boundsWithin);
    }
}
