using System.Text.RegularExpressions;

namespace ReliabilityPipeline.PipelineTests.Commands;

/// <summary>The commands that work on files alone.</summary>
public sealed class CommandTests : IDisposable
{
    private const string ScenarioWithNegativeUsage = """
        { "model": { "family": "weibull", "parameters": { "shape": 2, "scale": 9 } }, "parts": [{ "usage": -1 }] }
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Fit_reads_standard_input_and_ignores_the_hosts_language_and_time_zone()
    {
        const string ThreeFailuresIn60 = "Duration;Status\n10,5;F\n20;F\n20;F\n9,5;S\n";
        string[] host = ["LC_ALL=de_DE.UTF-8", "TZ=Pacific/Auckland"];

        using var run = await Relpipe.RunAsync(
            ["fit", "-", "--families", "exponential", "--json"],
            host,
            ThreeFailuresIn60
        );

        var model = JsonElement.Parse(run.Output).Items("models")[0];
        Assert.Equal(3 / 60.0, model.At("parameters").Number("rate"), 1e-9);
        Assert.Equal(3 * Math.Log(0.05) - 3, model.Number("logLikelihood"), 1e-9);
    }

    [Fact]
    public async Task Regress_gives_the_mean_lives_of_two_lots_and_its_report_keeps_their_names_as_text()
    {
        var lives = _scratch.Write("lots.csv", "time,lot\n10,<b>\n30,<b>\n100,new\n300,new\n");
        var report = _scratch["lots.html"];
        string[] options = ["--covariates", "lot", "--families", "exponential", "--report", report];

        var result = await CommandInProcess.JsonAsync([
            "regress",
            lives,
            .. options,
            "--given",
            "lot=<b>",
            "--b-lives",
            "50",
        ]);

        var model = Assert.Single(result.Items("models"));
        Assert.Equal(Math.Log(10), model.At("coefficients").Number("lot=new"), 1e-4);
        Assert.Equal(20 * Math.Log(2), model.Items("predictions")[0].Items("bLives")[0].Number("life"), 1e-3);
        Assert.Contains("lot &lt;b&gt;", File.ReadAllText(report));
    }

    [Fact]
    public async Task A_constant_rate_forecast_has_poisson_quantiles()
    {
        const string Scenario = """
            {
              "model": { "family": "exponential", "parameters": { "rate": 0.001 } },
              "parts": [{ "count": 100, "age": 7, "usage": 100 }]
            }
            """;

        var forecast = await CommandInProcess.JsonAsync(["forecast", _scratch.Write("s.json", Scenario)]);

        Assert.Equal(10, forecast.Number("mean"), precision: 6);
        Assert.Equal(15, forecast.At("stock").Number("0.95"));
        Assert.Equal(18, forecast.At("stock").Number("0.99"));
    }

    [Theory]
    [InlineData("fit", "lives.csv", "time,event\n5,1\n-2,1\n", "line 3", "time")]
    [InlineData("forecast", "s.json", ScenarioWithNegativeUsage, "usage", "-1")]
    [InlineData("degradation", "wear.csv", "unit,time,pad\n1,1,2\n1,soon,3\n", "line 3", "soon")]
    public async Task Bad_input_gets_one_message_that_names_the_cause(
        string command,
        string file,
        string content,
        string place,
        string cause
    )
    {
        using var run = await Relpipe.RunAsync([command, _scratch.Write(file, content)]);

        Assert.Equal(2, run.ExitCode);
        Assert.Equal("", run.Output);
        var message = Assert.Single(run.Errors.Split('\n'));
        Assert.Contains(file, message);
        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("fit examples/mtbf-50.csv --bootstrap 20 --at 1000", "phase-type")]
    [InlineData(
        "fit examples/towels-25.csv --families kumaraswamy --max-life 15 --gamma 2 --stop-at-failure 20 --at 10",
        "kumaraswamy"
    )]
    [InlineData("fit examples/towels-25.csv --families weibull-threshold --bootstrap 20", "local maximum")]
    [InlineData("forecast examples/scenarios/preventive.json", "Hold")]
    [InlineData("forecast examples/scenarios/figure-06-usage-cap.json", "cap")]
    [InlineData("forecast examples/scenarios/fitted.json", "Hold")]
    [InlineData("degradation examples/wear.csv --thresholds 9,7 --bootstrap 10", "power-power")]
    public async Task An_example_prints_a_table_and_writes_a_self_contained_report(string command, string expected)
    {
        var run = await CommandInProcess.RunAsync([.. command.Split(' '), "--report", _scratch["report.html"]]);

        Assert.True(run.ExitCode == 0, run.Errors);
        var report = File.ReadAllText(_scratch["report.html"]);
        Assert.Contains(expected, run.Output);
        Assert.Contains(expected, report);
        Assert.Contains("<svg", report);

        // The policy holds a hash, whose letters may spell anything.
        var withoutPolicy = Regex.Replace(report, "<meta http-equiv[^>]*>", "");
        Assert.DoesNotMatch("NaN|Infinity|<script| src=|<link[^>]*stylesheet", run.Output + withoutPolicy);
    }

    [Fact]
    public async Task System_gives_the_reliability_of_a_redundant_pair()
    {
        const string Pair = """
            {
              "system": "pair",
              "missionDays": 10,
              "diagram": { "parallel": ["a", "a"] },
              "components": { "a": { "model": { "family": "exponential", "parameters": { "rate": 0.1 } } } }
            }
            """;
        var reliability = 1 - Math.Pow(1 - Math.Exp(-1), 2);
        var toSixPlaces = $"{reliability}"[..8];

        var report = await CommandInProcess.JsonAsync(["system", _scratch.Write("system.json", Pair)]);

        Assert.Contains(toSixPlaces, report.GetRawText());
    }

    [Fact]
    public async Task Lifetimes_has_one_failure_for_each_claim()
    {
        string[] files = ["examples/vehicles.csv", "examples/readings.csv", "examples/claims.csv"];
        var claims = File.ReadLines(Repository.PathOf("examples/claims.csv")).Skip(1).Count();

        var report = await CommandInProcess.JsonAsync([
            "lifetimes",
            .. files,
            "--component",
            "fuel-pump",
            "--scale",
            "km",
        ]);

        Assert.Equal(claims, FailuresIn(report));
    }

    [Fact]
    public async Task Backtest_scores_a_file_of_records()
    {
        var file = _scratch.Write("pumps.jsonl", string.Join('\n', Pumps));

        var report = await CommandInProcess.JsonAsync([
            "backtest",
            file,
            "--families",
            "weibull",
            "--bootstrap",
            "0",
            "--step",
            "300",
        ]);

        Assert.Contains("quantileLoss", report.GetRawText());
    }
}
