using CsCheck;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>Regression against R's survreg and coxph, whose answers come from Cases/regression.R.</summary>
public class RegressionTests
{
    private static readonly CovariateColumn[] Stresses =
    [
        new("temperature", Stress.Arrhenius),
        new("volts", Stress.InversePower),
        new("supplier"),
    ];

    private static readonly RegressionSample StressTest = CovariateFile.Read(Example("stress-test.csv"), Stresses);

    public static TheoryData<string> AnswersOfR => [.. Cases("regression.json").Select(answer => answer.Text("name"))];

    [Theory]
    [MemberData(nameof(AnswersOfR))]
    public void Estimates_errors_and_tests_agree_with_R(string name)
    {
        var expected = Cases("regression.json").Named(name);

        var model = Fit(name, "temperature=60", "volts=12", "supplier=B");

        Assert.Equal(FitStatus.Ok, model.Status);
        Near(expected.Number("logLikelihood"), model.LogLikelihood, 1e-8);
        Assert.Equal(expected.Items("estimates").Length, model.Terms.Count);
        foreach (var (index, term) in model.Terms.Index())
        {
            var error = expected.Items("errors")[index].GetDouble();
            Assert.Equal(expected.Items("estimates")[index].GetDouble(), term.Estimate, tolerance: 1e-4 * error);
            Near(error, term.StandardError, 1e-4);
        }

        if (expected.TryGetProperty("ratio", out var ratio))
        {
            Near(ratio.GetDouble(), model.Tests.Single(test => test.Name == "all").Statistic, 1e-6);
            Near(expected.Number("supplier"), model.Tests.Single(test => test.Name == "supplier").Statistic, 1e-4);
        }
    }

    [Theory]
    [InlineData("plain weibull")]
    [InlineData("plain exponential")]
    [InlineData("intervals lognormal")]
    [InlineData("intervals loglogistic")]
    public void The_life_at_a_stress_has_the_bounds_that_R_predicts(string name)
    {
        var expected = Cases("regression.json").Named(name).Items("b10");

        var model = Fit(name, "temperature=60", "volts=12", "supplier=B");

        var b10 = model.Predictions[0].BLives.Single(life => life.Percent == 10);
        Near(expected[0].GetDouble(), b10.Life, 1e-4);
        Near(expected[1].GetDouble(), b10.Bounds!.Lower, 1e-4);
        Near(expected[2].GetDouble(), b10.Bounds.Upper, 1e-4);
    }

    [Theory]
    [InlineData("plain cox")]
    [InlineData("counts cox")]
    [InlineData("late cox")]
    public void The_median_under_Cox_is_that_of_survfit(string name)
    {
        var model = Fit(name, "temperature=100", "volts=16", "supplier=B");

        var median = model.Predictions[0].BLives.Single(life => life.Percent == 50);
        Assert.Equal(Cases("regression.json").Named(name).Number("median"), median.Life);
    }

    [Theory]
    [InlineData("plain cox")]
    [InlineData("counts cox")]
    [InlineData("late cox")]
    public void The_tests_of_proportional_hazards_meet_cox_zph(string name)
    {
        var expected = Cases("regression.json").Named(name).Items("zph");

        var tests = Fit(name).ProportionalHazards;

        Assert.Equal([1, 1, 2, 4], tests.Select(test => test.DegreesOfFreedom));
        Assert.All(expected.Zip(tests), pair => Near(pair.First.GetDouble(), pair.Second.Statistic, 1e-4));
    }

    [Fact]
    public void Hazards_that_cross_are_warned_of_and_failures_at_one_age_allow_no_test()
    {
        var random = new SeededRandom(1);
        var crossing = Generate(200, row => Lifetime.Failure(new Weibull(row % 2 == 0 ? 0.8 : 3, 100).Sample(random)));
        var atOneAge = Generate(200, row => row % 3 == 0 ? Lifetime.Failure(5) : Lifetime.Survivor(9));
        var load = Covariate.Numeric("load", Generate(200, row => row % 7 / 7.0));
        var lot = Covariate.Categorical("lot", Generate(200, row => row % 2 == 0 ? "a" : "b"));

        var report = LifeRegression.Fit(new LifeData(crossing), [load, lot]);

        Assert.Contains("the effect of lot changes with age", Assert.Single(report.Warnings));
        Assert.Empty(FitOne("cox", new LifeData(atOneAge), lot).ProportionalHazards);
    }

    [Fact]
    public void The_true_family_is_selected_and_only_a_wrong_one_has_residuals_off_the_diagonal()
    {
        var report = LifeRegression.Fit(StressTest.Lives, StressTest.Covariates);

        Assert.Equal("weibull", report.Selected);
        Assert.Empty(report.Warnings);
        Assert.InRange(WorstGapInSurvival("weibull"), 0, 0.08);
        Assert.InRange(WorstGapInSurvival("exponential"), 0.12, 1);

        double WorstGapInSurvival(string family) =>
            report
                .Models.Single(model => model.Family == family)
                .Residuals.Max(point => Math.Abs(Math.Exp(-point.Residual) - Math.Exp(-point.Observed)));
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("cox")]
    public void A_sample_that_is_large_enough_for_a_pilot_has_the_fit_of_its_rows_with_counts(string family)
    {
        const int Copies = 400;
        var loads = Generate(StressTest.Lives.Rows.Count, row => (double)(row % 3));
        var counted = new LifeData(StressTest.Lives.Rows.Select(row => row with { Count = Copies }));
        var copied = new LifeData(Enumerable.Repeat(StressTest.Lives.Rows, Copies).SelectMany(rows => rows));
        double[] copiedLoads = [.. Enumerable.Repeat(loads, Copies).SelectMany(values => values)];

        var small = FitOne(family, counted, Covariate.Numeric("load", loads));
        var large = FitOne(family, copied, Covariate.Numeric("load", copiedLoads));

        Near(small.LogLikelihood!.Value, large.LogLikelihood, 1e-10);
        Near(small.Coefficients["load"], large.Coefficients["load"], 1e-5);
    }

    [Fact]
    public void Changing_a_covariates_unit_changes_its_coefficient_and_nothing_else()
    {
        var loads = Generate(StressTest.Lives.Rows.Count, row => (double)(row % 3));
        var units = Gen.Select(
            Gen.Double[-9, 9],
            Gen.Double[-1000, 1000],
            Gen.Bool.Select(isCox => isCox ? "cox" : "weibull")
        );

        ForAll(units, 30, unit =>
        {
            var (exponent, shift, family) = unit;
            var factor = Math.Pow(10, exponent);
            var rescaled = Array.ConvertAll(loads, load => factor * (load + shift));

            var plain = FitOne(family, StressTest.Lives, Covariate.Numeric("load", loads));
            var other = FitOne(family, StressTest.Lives, Covariate.Numeric("load", rescaled));

            Near(plain.LogLikelihood!.Value, other.LogLikelihood, 1e-9);
            Near(plain.Coefficients["load"], factor * other.Coefficients["load"], 1e-5);
        });
    }

    [Theory]
    [InlineData("weibull")]
    [InlineData("lognormal")]
    [InlineData("cox")]
    public void A_level_with_no_failures_is_said_to_have_no_estimate(string family)
    {
        string[] lots = [.. StressTest.Lives.Rows.Select((row, i) => row.IsSurvivor && i % 2 == 0 ? "new" : "bulk")];
        var options = new RegressionOptions { Families = [family] };

        var report = LifeRegression.Fit(StressTest.Lives, [Covariate.Categorical("lot", lots)], options);

        Assert.Equal(FitStatus.Boundary, report.Models[0].Status);
        Assert.Contains("no finite estimate for lot=new", Assert.Single(report.Warnings));
    }

    [Fact]
    public void Cox_declines_intervals_and_a_life_outside_the_data_is_called_an_extrapolation()
    {
        var options = new RegressionOptions { Given = [new Dictionary<string, string> { ["temperature"] = "40" }] };

        var report = LifeRegression.Fit(Varied("intervals"), StressTest.Covariates, options);

        Assert.Equal(FitStatus.Failed, report.Models.Single(model => model.Family == "cox").Status);
        Assert.Contains("temperature = 40 lies outside the data", Assert.Single(report.Warnings));
    }

    [Theory]
    [InlineData("time,a,b\n5,1,3\n7,2,5\n9,3,7\n4,4,9", "'b' follows from the covariates before it")]
    [InlineData("time,a,b\n5,1,3\n7,2,3\n9,3,3", "'b' has only one value")]
    [InlineData("time,a,b\n5,1,3\n7,2,\n9,3,4", "line 3: column 'b' is empty")]
    [InlineData("time,a,b\n5,1,3\n7,2,4o\n9,3,4\n8,1,6", "line 3: column 'b': '4o' is not a number")]
    [InlineData("time,event,a,b\n5,0,1,3\n7,0,2,1", "there are no failures")]
    [InlineData("time,a\n5,1\n7,2", "'b'")]
    public void A_file_that_cannot_be_regressed_is_refused_with_the_cause(string text, string cause)
    {
        Refused(cause, () =>
        {
            var sample = CovariateFile.Read(FileOf(text), [new("a"), new("b")]);
            LifeRegression.Fit(sample.Lives, sample.Covariates);
        });
    }

    [Fact]
    public void A_covariate_is_never_taken_for_the_event_or_the_count_and_numbers_can_be_classes()
    {
        const string Text = "time,status,quantity\n5,1,3\n7,0,3\n9,1,4\n4,0,5";
        CovariateColumn[] columns = [new("status"), new("quantity", IsCategorical: true)];

        var sample = CovariateFile.Read(FileOf(Text), columns);

        Assert.Equal(4, sample.Lives.Failures);
        var model = FitOne("exponential", sample.Lives, [.. sample.Covariates]);
        Assert.Equal(["intercept", "status", "quantity=4", "quantity=5"], model.Coefficients.Keys);
    }

    [Fact]
    public void A_unit_that_is_dead_on_arrival_takes_its_covariates_out_with_it()
    {
        var sample = CovariateFile.Read(FileOf("time,lot\n10,a\n0,b\n30,a\n100,b\n300,b"), [new("lot")]);

        var model = FitOne("exponential", sample.Lives, [.. sample.Covariates]);

        Near(200.0 / 20, model.Terms.Single(term => term.Name == "lot=b").Factor, 1e-4);
    }

    [Theory]
    [InlineData("time;event;load;lot\n1,250;1;1;a\n2,000;0;2;b\n3,5;1;4;a")]
    [InlineData("time;event;load;lot\n1,250;1;1;a\n2;0;2;b\n3,500;1;4,0;a")]
    [InlineData("time,event,load,lot\n1.25,1,1,a\n2,F,2,b\n3.5,T,4,a")]
    public void A_last_row_that_changes_how_the_file_is_read_changes_the_rows_before_it_too(string text)
    {
        var sample = CovariateFile.Read(FileOf(text), [new("load"), new("lot")]);

        Assert.Equal([Lifetime.Failure(1.25), Lifetime.Survivor(2), Lifetime.Failure(3.5)], sample.Lives.Rows);
        Assert.Equal([3, 3], sample.Covariates.Select(covariate => covariate.Rows));
        Assert.Equal([1, 2, 4], sample.Covariates[0].Columns()[0]);
    }

    private static RegressionModel FitOne(string family, LifeData lives, params Covariate[] covariates) =>
        LifeRegression.Fit(lives, covariates, new RegressionOptions { Families = [family] }).Models[0];

    /// <param name="name">A variation and a family, as the R script names its answers.</param>
    private static RegressionModel Fit(string name, params string[] given)
    {
        var words = name.Split(' ');
        var unit = given.Select(value => value.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        var options = new RegressionOptions { Families = [words[1]], Given = [unit] };
        return LifeRegression.Fit(Varied(words[0]), StressTest.Covariates, options).Models[0];
    }

    private static LifeData Varied(string variation) =>
        new(StressTest.Lives.Rows.Select((row, number) => Varied(variation, row, number)));

    private static Lifetime Varied(string variation, Lifetime row, int number)
    {
        var lastInspection = 400 * Math.Floor((row.Lower - 1) / 400);
        return variation switch
        {
            "counts" => row with { Count = 1 + number % 3 },
            "late" when number % 2 == 1 => row with { Entry = 50 * Math.Floor(row.Lower / 150) },
            "intervals" when row.IsExact => new Lifetime(lastInspection, lastInspection + 400),
            _ => row,
        };
    }
}
