using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Demo;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Pages.ReportFiles;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Commands.Operating;

/// <summary>Runs the whole pipeline on <see cref="DemoFleet"/>, in a store of its own.</summary>
internal sealed class DemoCommand : CommandBase
{
    private const string DefaultReport = "relpipe-demo.html";

    /// <summary>The records arrive in parts, as a feed's would.</summary>
    private const int RecordsPerBatch = 4000;

    /// <summary>More than the catalogue has parts, so none is left out.</summary>
    private const int OrdersShown = 30;

    private readonly Func<bool> _serve;
    private readonly Func<string?> _urls;
    private readonly Func<string?> _data;
    private readonly Func<string?> _report;
    private readonly Func<bool> _json;

    public DemoCommand(Shell shell)
        : base(
            shell,
            "demo",
            "Streams a generated fleet through the whole pipeline, and prints its stock levels, alerts and plan. "
                + "It needs no server and touches no configured one.",
            "demo",
            "demo --serve"
        )
    {
        _serve = Option<bool>("--serve", "Stay up with the dashboard.");
        _urls = Option<string>("--urls", $"With --serve: where to listen; {Loopback.DefaultUrl} by default.", "urls");
        _data = Option<string>("--data", "Keep the demo's store in this empty folder.", "folder");
        _report = Option<string>("--report", $"Where to write the report; {DefaultReport} by default.", "file");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var scratch = _data() is null ? Directory.CreateTempSubdirectory("relpipe-demo-") : null;
        try
        {
            await using var pipeline = await OpenAsync(_data() ?? scratch!.FullName, cancellation);
            await RunAsync(pipeline, cancellation);
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }

        return ExitCodes.Success;
    }

    private Task<LocalPipeline> OpenAsync(string folder, CancellationToken cancellation)
    {
        var dialect = SqlDialect.Sqlite(Shell.Locate(folder));
        InvalidInputException.ThrowUnless(
            dialect.IsMissing,
            $"the {dialect.Description} exists, and generated records must not mix with real ones; "
                + "choose an empty folder"
        );

        var settings = DemoSettings.Load(Shell, _urls());
        return _serve()
            ? LocalPipeline.OpenAsync(Shell, WebHost.Build(Shell, settings, dialect, null), cancellation)
            : LocalPipeline.OpenAsync(Shell, settings, dialect, null, cancellation);
    }

    private async Task RunAsync(LocalPipeline pipeline, CancellationToken cancellation)
    {
        await pipeline.StartAsync(cancellation);
        var dashboard = (pipeline.Host as WebApplication)?.Urls.First();
        Output.Note(dashboard is null ? DemoFleet.Label : $"{DemoFleet.Label} The dashboard is at {dashboard}");

        var tally = await FeedAsync(pipeline.Get<Ingestor>(), cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);

        var results = pipeline.Get<ResultReader>();
        if (!_json())
        {
            Output.Line(tally.ToString());
        }

        await new StockSummary(Output).PrintAsync(results, tally, _json(), cancellation);
        if (!_json())
        {
            await PrintModelsAndSystemsAsync(results, cancellation);
            await PrintPlanAsync(pipeline.Get<Store>(), cancellation);
        }

        var report = await Reports.FleetAsync(results, null, DemoFleet.Label, cancellation);
        await WriteReportAsync(_report() ?? DefaultReport, report, cancellation);

        if (dashboard is not null)
        {
            Output.Note($"The dashboard is at {dashboard}; press Ctrl+C to stop.");
            await pipeline.Host.WaitForShutdownAsync(cancellation);
        }
    }

    private static async Task<ImportTally> FeedAsync(Ingestor ingestor, CancellationToken cancellation)
    {
        var tally = new ImportTally();
        foreach (var batch in DemoFleet.Records().Chunk(RecordsPerBatch))
        {
            var parsed = batch.Select(record => RecordParser.Parse(PipelineJson.ToMessage(record))).ToList();
            var receipt = await ingestor.SubmitAsync(parsed, "demo", cancellation);
            tally.Add(receipt, "demo");
        }

        return tally;
    }

    private async Task PrintPlanAsync(Store store, CancellationToken cancellation)
    {
        var request = PlanRequest.Of(new PlanAim(DemoFleet.Budget), edits: null);
        var plan = (await new PlanReader(store).PlanAsync(request, cancellation)).Plan;
        var tables = new PlanTables(plan, OrdersShown);
        Output.Line("");
        Print(tables.Headline, [tables.Aim], [tables.Comparison(), tables.Transfers(), .. tables.Orders()]);
    }

    private async Task PrintModelsAndSystemsAsync(ResultReader results, CancellationToken cancellation)
    {
        Output.Table(await TruthTable.OfAsync(results, cancellation));

        foreach (var system in await results.SystemsAsync(cancellation))
        {
            Output.Line(SystemTables.Headline(system));
        }
    }
}
