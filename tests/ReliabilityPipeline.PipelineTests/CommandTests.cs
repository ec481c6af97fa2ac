namespace ReliabilityPipeline.PipelineTests;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Fit_reads_standard_input_and_ignores_the_hosts_language_and_time_zone()
    {
        using var run = await Relpipe.RunAsync(
            ["fit", "-", "--families", "exponential", "--json"],
            ["LC_ALL=de_DE.UTF-8", "TZ=Pacific/Auckland"],
            "Duration;Status\n10,5;F\n20;F\n20;F\n9,5;S\n"
        );
        var model = JsonElement.Parse(run.Output).GetProperty("models")[0];
        Assert.Equal(3 / 60.0, model.GetProperty("parameters").Number("rate"), 1e-9);
        Assert.Equal(3 * Math.Log(0.05) - 3, model.Number("logLikelihood"), 1e-9);
    }

    [Fact]
    public async Task A_constant_rate_forecast_has_poisson_quantiles()
    {
        var forecast = await Relpipe.JsonAsync([
            "forecast",
            _scratch.Write(
                "s.json",
                Quoted(
                    "{'model':{'family':'exponential','parameters':{'rate':0.001}},'parts':[{'count':100,'age':7,'usage':100}]}"
                )
            ),
        ]);
        Assert.Equal(
            (10, 15, 18),
            (
                Math.Round(forecast.Number("mean"), 6),
                forecast.GetProperty("stock").Number("0.95"),
                forecast.GetProperty("stock").Number("0.99")
            )
        );
    }

    [Theory]
    [InlineData("fit", "lives.csv", "time,event\n5,1\n-2,1\n", "lives.csv", "line 3", "time")]
    [InlineData(
        "forecast",
        "s.json",
        "{'model':{'family':'weibull','parameters':{'shape':2,'scale':9}},'parts':[{'usage':-1}]}",
        "s.json",
        "usage",
        "-1"
    )]
    [InlineData("degradation", "wear.csv", "unit,time,pad\n1,1,2\n1,soon,3\n", "wear.csv", "line 3", "soon")]
    public async Task Bad_input_gets_one_message_that_names_the_cause(
        string command,
        string file,
        string content,
        string first,
        string second,
        string third
    )
    {
        using var run = await Relpipe.RunAsync([command, _scratch.Write(file, Quoted(content))]);
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.All([first, second, third], part => Assert.Contains(part, Assert.Single(run.Errors.Split('\n'))));
    }

    [Theory]
    [InlineData("fit examples/mtbf-50.csv --bootstrap 20 --at 1000", "phase-type")]
    [InlineData(
        "fit examples/towels-25.csv --families kumaraswamy --max-life 15 --gamma 2 --stop-at-failure 20 --at 10",
        "kumaraswamy"
    )]
    [InlineData("forecast examples/scenarios/preventive.json", "Hold")]
    [InlineData("forecast examples/scenarios/figure-06-usage-cap.json", "cap")]
    [InlineData("forecast examples/scenarios/fitted.json", "Hold")]
    [InlineData("degradation examples/wear.csv --thresholds 9,7 --bootstrap 10", "power-power")]
    public async Task An_example_prints_a_table_and_writes_a_self_contained_report(string command, string expected)
    {
        using var run = await Relpipe.RunAsync([.. command.Split(' '), "--report", _scratch["report.html"]]);
        Assert.True(run.ExitCode == 0, run.Errors);
        var report = File.ReadAllText(_scratch["report.html"]);
        Assert.All([run.Output, report], text => Assert.Contains(expected, text));
        Assert.Contains("<svg", report);
        Assert.DoesNotMatch("NaN|Infinity|<script| src=|<link[^>]*stylesheet", run.Output + report);
    }

    [Fact]
    public async Task System_backtest_and_lifetimes_work_on_files_alone()
    {
        var system = _scratch.Write(
            "system.json",
            Quoted(
                "{'system':'pair','missionDays':10,'diagram':{'parallel':['a','a']},'components':{'a':{'model':{'family':'exponential','parameters':{'rate':0.1}}}}}"
            )
        );
        Assert.Contains($"{1 - Math.Pow(1 - Math.Exp(-1), 2)}"[..8], $"{await Relpipe.JsonAsync(["system", system])}");
        var lifetimes = await Relpipe.JsonAsync([
            "lifetimes",
            "examples/vehicles.csv",
            "examples/readings.csv",
            "examples/claims.csv",
            "--component",
            "fuel-pump",
            "--scale",
            "km",
        ]);
        Assert.Equal(
            File.ReadLines(Repository.PathOf("examples/claims.csv")).Count() - 1,
            lifetimes.GetProperty("lifetimes").EnumerateArray().Sum(life => life.Number("event") * life.Number("count"))
        );
        Assert.Contains(
            "quantileLoss",
            $"{await Relpipe.JsonAsync(["backtest", _scratch.Write("pumps.jsonl", string.Join('\n', Pumps)), "--families", "weibull", "--bootstrap", "0", "--step", "300"])}"
        );
    }
}
