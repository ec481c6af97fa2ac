using ReliabilityPipeline.App.Demo;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.App.Commands;

internal sealed class DemoCommand : CommandBase
{
    private readonly Func<bool> _serve,
        _json;
    private readonly Func<string?> _urls,
        _data,
        _report;

    public DemoCommand()
        : base(
            "demo",
            "Streams a generated fleet through the whole pipeline, and prints its stock levels and alerts. It needs no server and touches no configured one.",
            "demo",
            "demo --serve"
        )
    {
        _serve = Option<bool>("--serve", "Stay up with the dashboard.");
        _urls = Option<string>("--urls", $"With --serve: where to listen; {WebHost.DefaultUrl} by default.", "urls");
        _data = Option<string>("--data", "Keep the demo's store in this empty folder.", "folder");
        _report = Option<string>("--report", "Where to write the report; relpipe-demo.html by default.", "file");
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var scratch = _data() is null ? Directory.CreateTempSubdirectory("relpipe-demo-") : null;
        try
        {
            var dialect = SqlDialect.Sqlite(_data() ?? scratch!.FullName);
            InvalidInputException.ThrowUnless(
                dialect.IsMissing,
                $"the {dialect.Description} exists, and generated records must not mix with real ones; choose an empty folder"
            );
            var settings = Settings.ForDemo(_urls());
            await using var pipeline = _serve()
                ? await LocalPipeline.OpenAsync(WebHost.Build(settings, dialect, null), cancellation)
                : await LocalPipeline.OpenAsync(settings, dialect, null, cancellation);
            await RunAsync(pipeline, cancellation);
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }

        return 0;
    }

    private async Task RunAsync(LocalPipeline pipeline, CancellationToken cancellation)
    {
        await pipeline.StartAsync(cancellation);
        var dashboard = (pipeline.Host as WebApplication)?.Urls.First();
        Output.Note(DemoFleet.Label + (dashboard is null ? "" : $" The dashboard is at {dashboard}"));
        var tally = new ImportTally();
        foreach (var batch in DemoFleet.Records().Chunk(4000))
        {
            tally.Add(
                await pipeline
                    .Get<Ingestor>()
                    .SubmitAsync(
                        [.. batch.Select(record => RecordParser.Parse(PipelineJson.ToMessage(record)))],
                        "demo",
                        cancellation
                    ),
                "demo"
            );
        }

        await pipeline.WaitUntilIdleAsync(cancellation);

        var results = pipeline.Get<ResultReader>();
        await StockSummary.PrintAsync(results, tally, _json(), cancellation);
        if (!_json())
        {
            Output.Table(
                new TextTable(
                    "What was generated, and what was found",
                    ["Component", "Truth", "Failures", "Selected"],
                    (await results.ModelsAsync(cancellation)).Select(model =>
                        new[]
                        {
                            model.Component,
                            DemoFleet.TruthOf(model.Component),
                            Figures.Number(model.Failures),
                            model.Selected ?? Figures.None,
                        }
                    )
                )
            );
            foreach (var system in await results.SystemsAsync(cancellation))
            {
                Output.Line(SystemTables.Headline(system));
            }
        }

        await Reports.WriteAsync(
            _report() ?? "relpipe-demo.html",
            await Reports.FleetAsync(results, null, DemoFleet.Label, cancellation),
            cancellation
        );
        if (dashboard is null)
        {
            return;
        }

        Output.Note($"The dashboard is at {dashboard}; press Ctrl+C to stop.");
        await pipeline.Host.WaitForShutdownAsync(cancellation);
    }
}
