using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>Writes a store's results as one HTML file.</summary>
internal sealed class ReportCommand : CommandBase
{
    private const string DefaultOutput = "relpipe-report.html";

    private readonly StoreOption _store;
    private readonly Func<string?> _output;
    private readonly Func<string?> _component;
    private readonly Func<bool> _json;

    public ReportCommand(Shell shell)
        : base(
            shell,
            "report",
            "Writes the stored results as one self-contained HTML file, fit to mail or print.",
            "report --data ./relpipe-data --output stock.html"
        )
    {
        _store = new StoreOption(this);
        _output = Option<string>("--output", $"By default {DefaultOutput}.", "file");
        _component = Option<string>("--component", "Only this component.", "name");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        using var store = await _store.OpenExistingAsync(cancellation);
        var report = await Reports.FleetAsync(new ResultReader(store), _component(), null, cancellation);

        var path = _output() ?? DefaultOutput;
        await WriteReportAsync(path, report, cancellation);
        if (_json())
        {
            Output.Json(new { Report = Path.GetFullPath(Shell.Locate(path)) });
        }

        return ExitCodes.Success;
    }
}
