using ReliabilityPipeline.App.Pages;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.App.Commands;

internal sealed class ForecastCommand : CommandBase
{
    private readonly Func<string> _file;
    private readonly Func<Engine?> _engine;
    private readonly Func<int?> _runs;
    private readonly Func<long?> _seed;
    private readonly Func<string?> _report;
    private readonly Func<bool> _json;

    public ForecastCommand()
        : base(
            "forecast",
            "Gives demand, stock and cost for a scenario file.",
            "forecast examples/scenarios/simple.json",
            "forecast examples/scenarios/figure-08-mixed.json --engine simulation --report plan.html"
        )
    {
        _file = FileArgument("The scenario, in JSON.");
        _engine = Option<Engine?>("--engine", "Overrides the scenario's engine.");
        _runs = Option<int?>("--runs", "Simulated runs.", "n");
        _seed = Option<long?>("--seed", "The same seed gives the same result.", "n");
        (_json, _report) = (JsonOption(), ReportOption());
    }

    /// <summary>A lifetime file that another file names: beside that file, or else in the working folder.</summary>
    public static LifeData ReadBeside(string referrer, string path)
    {
        var beside = Path.Combine(Path.GetDirectoryName(referrer) ?? "", path);
        using var file = InputFile.Open(File.Exists(beside) || !File.Exists(path) ? beside : path);
        var data = LifetimeFile.Read(file);
        Output.Warnings(file.Warnings);
        return data;
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        using var file = InputFile.Open(_file());
        var scenario = JsonFile.Read<Scenario>(file);
        scenario = scenario with
        {
            Engine = _engine() ?? scenario.Engine,
            Runs = _runs() ?? scenario.Runs,
            Seed = _seed() ?? scenario.Seed,
        };
        var lifetimes = scenario.Lifetimes is { } path ? ReadBeside(_file(), path) : null;
        ForecastReport forecast;
        try
        {
            using var progress = new ProgressLine();
            forecast = ScenarioRunner.Run(scenario, lifetimes, progress, cancellation);
        }
        catch (InvalidInputException impossible)
        {
            throw file.Error(impossible.Message);
        }

        if (_report() is { } report)
        {
            await Reports.WriteAsync(
                report,
                Reports.Forecast(scenario.Name ?? Path.GetFileName(file.Name), forecast),
                cancellation
            );
        }

        if (_json())
        {
            Output.Json(forecast);
        }
        else
        {
            Print(
                StockTables.Headline(forecast),
                StockTables.Remarks(forecast),
                [StockTables.Quantiles(forecast), StockTables.Years(forecast)]
            );
        }

        Output.Warnings(forecast.Warnings);
        return 0;
    }
}
