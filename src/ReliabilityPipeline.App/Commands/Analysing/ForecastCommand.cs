using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Forecasts a scenario file, with no store.</summary>
internal sealed class ForecastCommand : CommandBase
{
    private readonly Func<string> _file;
    private readonly Func<Engine?> _engine;
    private readonly Func<int?> _runs;
    private readonly Func<long?> _seed;
    private readonly Func<string?> _report;
    private readonly Func<bool> _json;

    public ForecastCommand(Shell shell)
        : base(
            shell,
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
        _json = JsonOption();
        _report = ReportOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        using var file = Shell.Open(_file());
        var scenario = WithOptions(JsonFile.Read<Scenario>(file));
        var forecast = Run(scenario, file, cancellation);
        if (_report() is { } path)
        {
            var title = scenario.Name ?? Path.GetFileName(file.Name);
            await WriteReportAsync(path, Reports.Forecast(title, forecast), cancellation);
        }

        if (_json())
        {
            Output.Json(forecast);
        }
        else
        {
            TextTable[] tables = [StockTables.Quantiles(forecast), StockTables.Years(forecast)];
            Print(StockTables.Headline(forecast), StockTables.Remarks(forecast), tables);
        }

        Output.Warnings(forecast.Warnings);
        return ExitCodes.Success;
    }

    private Scenario WithOptions(Scenario scenario) =>
        scenario with
        {
            Engine = _engine() ?? scenario.Engine,
            Runs = _runs() ?? scenario.Runs,
            Seed = _seed() ?? scenario.Seed,
        };

    private ForecastReport Run(Scenario scenario, InputFile file, CancellationToken cancellation)
    {
        var lifetimes = scenario.Lifetimes is { } path ? ReferredLifetimes.Read(Shell, _file(), path) : null;
        try
        {
            using var progress = Output.Progress();
            return ScenarioRunner.Run(scenario, lifetimes, progress, cancellation);
        }
        catch (InvalidInputException impossible)
        {
            throw file.Error(impossible.Message);
        }
    }
}
