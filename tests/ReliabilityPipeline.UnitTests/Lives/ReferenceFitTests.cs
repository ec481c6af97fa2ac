using System.Text.Json;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Against answers computed with SciPy and R, and the fits printed in the papers.</summary>
public class ReferenceFitTests
{
    public static TheoryData<string> FittableCases =>
        [.. Cases("fits.json").Where(HasExpectedFits).Select(item => item.Text("name"))];

    private static JsonElement Reference => SharedData.Reference("fits.json");

    [Theory]
    [InlineData("fits")]
    [InlineData("twoModeFits")]
    public void Maximum_likelihood_fits_meet_the_reference(string section)
    {
        var files = Reference.Fields(section);

        Assert.All(files, file => AssertFits(file.Value, SharedLifetimes(file.Name)));
    }

    [Theory]
    [MemberData(nameof(FittableCases))]
    public void Awkward_samples_fit_and_every_candidate_survives_them(string name)
    {
        var expectedFits = Cases("fits.json").Named(name).At("expected");
        var data = Case(name);

        var (report, ensemble) = ModelSelector.Select(data, new SelectionOptions { Bootstrap = 20 });

        AssertFits(expectedFits, data);
        Assert.All(report.Models, model =>
            Assert.DoesNotContain("broke down", model.Reason ?? "", StringComparison.Ordinal)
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
        foreach (var other in report.Models.Skip(1))
        {
            Assert.True(other is { Status: not FitStatus.Ok, Reason: not null }, other.Label);
        }
    }

    [Fact]
    public void An_entry_after_the_exit_is_refused_by_line_and_column() =>
        Refused("line 2: column 'entry'", () => Case("entry-after-exit"));

    [Theory]
    [InlineData("mtbf-50.csv")]
    [InlineData("transformers-710.csv")]
    public void The_bias_of_eic_meets_the_reference_within_four_standard_errors(string file)
    {
        var options = new SelectionOptions
        {
            Candidates = Families.Resolve(["exponential", "weibull", "lognormal"]),
            Bootstrap = 2000,
            Diagnostics = false,
        };

        var report = ModelSelector.Rank(SharedLifetimes(file), options);

        Assert.All(report.Models, model =>
        {
            var expected = Reference.At("eic", file, model.Family);
            var referenceError = expected.Number("biasStandardError");
            var errorOfDifference = double.Hypot(referenceError, model.BiasStandardError!.Value);
            Assert.Equal(expected.Number("bias"), model.Bias!.Value, 4 * errorOfDifference);
            Near(referenceError, model.BiasStandardError, 0.25);
        });
    }

    [Theory]
    [InlineData("mtbf-50.csv")]
    [InlineData("transformers-710.csv")]
    public void Phase_type_fits_reach_the_reference_at_every_order(string file)
    {
        var data = SharedLifetimes(file);

        Assert.All(Reference.Fields("phaseTypeLogLikelihood", file), order =>
        {
            var fit = Families.PhaseType(int.Parse(order.Name)).Fit(data);

            Assert.InRange(fit.LogLikelihood, order.Value.GetDouble() - 0.3, 0);
        });
    }

    [Fact]
    public void Kaplan_meier_with_delayed_entry_meets_r()
    {
        var curve = SurvivalCurve.Estimate(SharedLifetimes("transformers-710.csv"));

        foreach (var expected in Reference.Fields("kaplanMeier", "transformers-710.csv"))
        {
            var age = double.Parse(expected.Name);
            Assert.Equal(expected.Value.GetDouble(), curve.SurvivalAt(age), 1e-6);
        }
    }

    [Fact]
    public void Wald_bounds_meet_r()
    {
        var expected = Reference.At("waldBounds", "shock-absorbers.csv");
        var options = new SelectionOptions
        {
            Candidates = [Families.Weibull],
            BLives = [10],
            Bootstrap = 0,
        };

        var report = ModelSelector.Rank(SharedLifetimes("shock-absorbers.csv"), options);

        var b10 = report.Life!.BLives[0].Life;
        Near(expected.Number("b10"), b10.Estimate, 1e-5);
        Near(expected.Number("lower"), b10.Wald!.Lower, 1e-4);
        Near(expected.Number("upper"), b10.Wald.Upper, 1e-4);
    }

    /// <param name="second">Null where the paper prints the sample's σ, and not the fitted one.</param>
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
        var options = new SelectionOptions { Candidates = Families.Resolve([family]) };

        var model = ModelSelector.Rank(Mtbf(), options).Models[0];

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
        var options = new SelectionOptions
        {
            Candidates = Families.Classical,
            Breakpoints = [232, 670, 1108, 1546, 1911, 3007, 3292, 3445, 4000],
        };

        var report = ModelSelector.Rank(Mtbf(), options);

        var migration = report.Migration!;
        var curve = migration.Curve.Select(point => point.Cdf).ToList();
        Assert.Equal(
            ["normal", "lognormal", "gamma", "weibull", "normal", "exponential", "lognormal", "normal"],
            migration.Intervals.Select(interval => interval.Family)
        );
        Assert.Equal("normal", migration.BestFamily);
        Assert.Equal(curve.Order(), curve);
        Assert.True(report.AllRejected);
        Assert.Contains(report.Warnings, warning =>
            warning.Contains("Every tested candidate is rejected", StringComparison.Ordinal)
        );
    }

    private static bool HasExpectedFits(JsonElement item) => item.At("expected").ValueKind == JsonValueKind.Object;

    private static LifeData Case(string name) => LifetimeFile.Read(FileOf(Cases("fits.json").Named(name).Text("csv")));

    private static LifeData SharedLifetimes(string file) => LifetimeFile.Read(Shared(file));

    private static void AssertFits(JsonElement expectedByFamily, LifeData data) =>
        Assert.All(expectedByFamily.Fields(), family => AssertFit(family.Name, family.Value, data));

    /// <summary>The reference gives a status only for a fit on a boundary, and null for an infinite value.</summary>
    private static void AssertFit(string family, JsonElement expected, LifeData data)
    {
        var fit = Families.Resolve([family])[0].Fit(data);

        Assert.Equal(expected.Number("logLikelihood"), fit.LogLikelihood, 1e-3);
        Assert.Equal(expected.TryGetProperty("status", out _) ? FitStatus.Boundary : FitStatus.Ok, fit.Status);
        foreach (var parameter in expected.Fields("parameters"))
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
    }
}
