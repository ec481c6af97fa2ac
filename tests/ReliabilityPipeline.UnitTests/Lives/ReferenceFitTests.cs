using System.Text.Json;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Against answers computed with SciPy and R, and the fits printed in the papers.</summary>
public class ReferenceFitTests
{
    private static JsonElement Reference => SharedData.Reference("fits.json");

    public static TheoryData<string> FittableCases =>
        [
            .. Cases("fits.json")
                .Where(item => item.GetProperty("expected").ValueKind == JsonValueKind.Object)
                .Select(item => item.GetProperty("name").GetString()!),
        ];

    [Theory]
    [InlineData("fits")]
    [InlineData("twoModeFits")]
    public void Maximum_likelihood_fits_meet_the_reference(string section) =>
        Assert.All(Reference.GetProperty(section).EnumerateObject(), file =>
            AssertFits(file.Value, LifetimeFile.Read(Shared(file.Name)))
        );

    [Theory]
    [MemberData(nameof(FittableCases))]
    public void Awkward_samples_fit_and_every_candidate_survives_them(string name)
    {
        AssertFits(Cases("fits.json").Named(name).GetProperty("expected"), Case(name));
        var (report, ensemble) = ModelSelector.Select(Case(name), new SelectionOptions { Bootstrap = 20 });
        Assert.DoesNotContain(report.Models, model =>
            model.Reason?.Contains("broke down", StringComparison.Ordinal) is true
        );
        Assert.Equal(1, ensemble!.Draws.Sum(draw => draw.Weight), 1e-6);
    }

    [Fact]
    public void No_failures_give_the_cold_start_model_and_say_so()
    {
        var report = ModelSelector.Rank(Case("no-failures"), new SelectionOptions());
        Assert.Equal("cold-start", report.Selected);
        Assert.Equal(0.5 / 40_000, report.Models[0].Parameters!["rate"].Number, 1e-15);
        Assert.Contains("cold-start", report.Warnings[0], StringComparison.Ordinal);
    }

    [Fact]
    public void Equal_failures_leave_only_the_exponential()
    {
        var report = ModelSelector.Rank(Case("all-failures-equal"), new SelectionOptions());
        Assert.Equal("exponential", report.Selected);
        Near(0.01, report.Models[0].Parameters!["rate"].Number, 1e-6);
        Assert.All(report.Models.Skip(1), model =>
            Assert.True(model is { Status: not FitStatus.Ok, Reason: not null }, model.Label)
        );
    }

    [Fact]
    public void An_entry_after_the_exit_is_refused_by_line_and_column() =>
        Refused("line 2: column 'entry'", () => Case("entry-after-exit"));

    [Theory]
    [InlineData("mtbf-50.csv")]
    [InlineData("transformers-710.csv")]
    public void The_bias_of_eic_meets_the_reference_within_four_standard_errors(string file)
    {
        var report = ModelSelector.Rank(
            LifetimeFile.Read(Shared(file)),
            new SelectionOptions
            {
                Candidates = Families.Resolve(["exponential", "weibull", "lognormal"]),
                Bootstrap = 2000,
                Diagnostics = false,
            }
        );
        Assert.All(report.Models, model =>
        {
            var expected = Reference.GetProperty("eic").GetProperty(file).GetProperty(model.Family);
            Assert.Equal(
                expected.Number("bias"),
                model.Bias!.Value,
                4 * double.Hypot(expected.Number("biasStandardError"), model.BiasStandardError!.Value)
            );
            Near(expected.Number("biasStandardError"), model.BiasStandardError, 0.25);
        });
    }

    [Theory]
    [InlineData("mtbf-50.csv")]
    [InlineData("transformers-710.csv")]
    public void Phase_type_fits_reach_the_reference_at_every_order(string file) =>
        Assert.All(Reference.GetProperty("phaseTypeLogLikelihood").GetProperty(file).EnumerateObject(), order =>
            Assert.InRange(
                Families.PhaseType(int.Parse(order.Name)).Fit(LifetimeFile.Read(Shared(file))).LogLikelihood,
                order.Value.GetDouble() - 0.3,
                0
            )
        );

    [Fact]
    public void Kaplan_meier_with_delayed_entry_meets_r()
    {
        var curve = SurvivalCurve.Estimate(LifetimeFile.Read(Shared("transformers-710.csv")));
        Assert.All(Reference.GetProperty("kaplanMeier").GetProperty("transformers-710.csv").EnumerateObject(), age =>
            Assert.Equal(age.Value.GetDouble(), curve.SurvivalAt(double.Parse(age.Name)), 1e-6)
        );
    }

    [Fact]
    public void Wald_bounds_meet_r()
    {
        var expected = Reference.GetProperty("waldBounds").GetProperty("shock-absorbers.csv");
        var b10 = ModelSelector
            .Rank(
                LifetimeFile.Read(Shared("shock-absorbers.csv")),
                new SelectionOptions
                {
                    Candidates = [Families.Weibull],
                    BLives = [10],
                    Bootstrap = 0,
                }
            )
            .Life!.BLives[0]
            .Life;
        Near(expected.Number("b10"), b10.Estimate, 1e-5);
        Near(expected.Number("lower"), b10.Wald!.Lower, 1e-4);
        Near(expected.Number("upper"), b10.Wald.Upper, 1e-4);
    }

    [Theory]
    [InlineData("weibull", "scale", 2594.3, "shape", 2.1717, 0.1675)]
    [InlineData("exponential", "rate", 4.3335e-4, "rate", 4.3335e-4, 0.2068)]
    [InlineData("lognormal", "mu", 7.559, null, 0.7065, 0.1717)]
    [InlineData("normal", "mu", 2307.62, null, 1121.0984, 0.1587)]
    [InlineData("gamma", "shape", 2.8582, "scale", 807.3665, 0.1705)]
    public void The_papers_five_fits_pass_its_rule_and_fail_the_bootstrap(
        string family,
        string first,
        double firstValue,
        string? second,
        double secondValue,
        double distance
    )
    {
        var model = ModelSelector.Rank(Mtbf(), new SelectionOptions { Candidates = Families.Resolve([family]) }).Models[
            0
        ];
        Near(firstValue, model.Parameters![first].Number, 1e-4);
        Near(secondValue, second is null ? model.SampleSigma : model.Parameters[second].Number, 1e-4);
        Assert.Equal(distance, model.Ks!.Statistic, 1e-4);
        Assert.Equal(0.2305, model.Ks.CriticalValue, 1e-4);
        Assert.True(model.Ks.PassesCriticalValue);
        Assert.InRange(model.Ks.PValue!.Value, 0, 0.01);
    }

    [Fact]
    public void The_papers_eight_intervals_and_its_choice_of_the_normal_are_reproduced()
    {
        var report = ModelSelector.Rank(
            Mtbf(),
            new SelectionOptions
            {
                Candidates = Families.Classical,
                Breakpoints = [232, 670, 1108, 1546, 1911, 3007, 3292, 3445, 4000],
            }
        );
        Assert.Equal(
            ["normal", "lognormal", "gamma", "weibull", "normal", "exponential", "lognormal", "normal"],
            report.Migration!.Intervals.Select(interval => interval.Family)
        );
        Assert.Equal("normal", report.Migration.BestFamily);
        Assert.Equal(
            report.Migration.Curve.Select(point => point.Cdf).Order(),
            report.Migration.Curve.Select(point => point.Cdf)
        );
        Assert.True(report.AllRejected);
        Assert.Contains(report.Warnings, warning =>
            warning.Contains("Every tested candidate is rejected", StringComparison.Ordinal)
        );
    }

    private static LifeData Case(string name) =>
        LifetimeFile.Read(FileOf(Cases("fits.json").Named(name).GetProperty("csv").GetString()!));

    private static void AssertFits(JsonElement expected, LifeData data) =>
        Assert.All(expected.EnumerateObject(), family =>
        {
            var fit = Families.Resolve([family.Name])[0].Fit(data);
            Assert.Equal(family.Value.Number("logLikelihood"), fit.LogLikelihood, 1e-3);
            Assert.Equal(family.Value.TryGetProperty("status", out _) ? FitStatus.Boundary : FitStatus.Ok, fit.Status);
            foreach (var parameter in family.Value.GetProperty("parameters").EnumerateObject())
            {
                var actual = fit.Distribution!.Spec.Parameters[parameter.Name].Number;
                if (parameter.Value.ValueKind == JsonValueKind.Null)
                {
                    Assert.Equal(double.PositiveInfinity, actual);
                }
                else
                {
                    Near(parameter.Value.GetDouble(), actual, 1e-3);
                }
            }
        });
}
