using System.CommandLine;
using ReliabilityPipeline.App.Client;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands.Imports;

/// <summary>Stores files of records, here or through a running service.</summary>
internal sealed class ImportCommand : CommandBase
{
    // More would push the results off the screen.
    private const int ProblemsShown = 10;
    private const int ChangesShown = 5;

    private readonly RecordFiles _files;
    private readonly ServiceOption _target;
    private readonly Func<bool> _noRecall;
    private readonly Func<bool> _json;

    public ImportCommand(Shell shell)
        : base(
            shell,
            "import",
            "Sends files to a running service, or runs the pipeline on them here and prints the stock levels. "
                + "A row that is stored already is corrected by the newer file. "
                + "Bad rows are stored as rejects, and make the exit code 3.",
            "import examples/vehicles.csv examples/readings.csv examples/claims.csv "
                + "--component fuel-pump --scale km --data ./relpipe-data",
            "import records.jsonl --url http://localhost:5080",
            "import claims.xlsx --map vehicle=Chassis --map counters.km=Miles*miles-to-km --dry-run"
        )
    {
        _target = new ServiceOption(this);
        _json = JsonOption();

        var paths = Argument<string[]>(
            "file",
            "CSV, TSV, xlsx, xls, JSON or JSON Lines. '-' is standard input.",
            ArgumentArity.OneOrMore
        );
        _files = new RecordFiles(this, paths);
        _noRecall = Option<bool>("--no-recall", "Do not use the mapping that is remembered for these headings.");
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        using var service = _target.Connect();
        if (_files.Reading.DryRun())
        {
            return await DryRunAsync(service, cancellation);
        }

        using var files = Open(await ContextAsync(service, cancellation));
        var run = RunOf(files);
        var tally = service is null
            ? await HereAsync(run, files, cancellation)
            : await ToServiceAsync(run, files, service, cancellation);

        ShowProblems(tally);
        return tally.RejectedCount > 0 ? ExitCodes.SomeRejected : ExitCodes.Success;
    }

    private async Task<int> DryRunAsync(ServiceClient? service, CancellationToken cancellation)
    {
        ImportContext? context = null;
        try
        {
            context = await ContextAsync(service, cancellation);
        }
        catch (IOException fault)
        {
            Output.Warnings([$"the files are read as if nothing were stored, since {fault.Message}"]);
        }

        using var files = Open(context ?? ImportContext.Empty);
        var exitCode = _files.ShowDryRun(files, _json());

        var hasStore = context is not null && service is null && await _target.Store.ExistsAsync(cancellation);
        if (hasStore && !_json())
        {
            using var store = await _target.Store.OpenExistingAsync(cancellation);
            var tally = await RunOf(files)
                .TryAsync(new ImportWriter(store, new RecordWriter(store)), inspect: null, cancellation);
            Output.Table(tally.Table("What would change", isNumbered: false));
            tally.Changes.ForEach(change => Output.Line($"  {change}"));
        }

        return exitCode;
    }

    private async Task<ImportContext> ContextAsync(ServiceClient? service, CancellationToken cancellation)
    {
        if (service is not null)
        {
            return await service.ContextAsync(cancellation);
        }

        if (!await _target.Store.ExistsAsync(cancellation))
        {
            return ImportContext.Empty;
        }

        if (!_files.Reading.DryRun())
        {
            await _target.Store.UpgradeExistingAsync(cancellation);
        }

        using var store = await _target.Store.OpenExistingAsync(cancellation);
        return await ImportContext.ReadAsync(store, withDeclarations: true, cancellation);
    }

    private OpenFiles Open(ImportContext context)
    {
        InvalidInputException.ThrowUnless(
            context.Declarations is not null || !_files.DeclaresAllParts,
            "an option about parts without --component needs a key that may also read, "
                + "to leave declared parts as they are"
        );

        var files = _files.Open(new MappingMemory(context.Mappings, _noRecall() ? Recall.Never : Recall.UnlessGiven));
        context.Tell(files.Set);
        return files;
    }

    private ImportRun RunOf(OpenFiles files)
    {
        files.Set.Survey();
        var ofOptions = _files.Declarations(files.Set);
        if (_files.Completion() is { } completion)
        {
            ofOptions.Add(completion);
        }

        return new ImportRun(files.All, ofOptions, files.Set, Actor.OfProcess);
    }

    private async Task<ImportTally> ToServiceAsync(
        ImportRun run,
        OpenFiles files,
        ServiceClient service,
        CancellationToken cancellation
    )
    {
        var tally = await StoreAsync(run, files, (id, parts) => service.SendAsync(id, parts, cancellation));
        if (_json())
        {
            Output.Json(tally);
        }

        return tally;
    }

    private async Task<ImportTally> HereAsync(ImportRun run, OpenFiles files, CancellationToken cancellation)
    {
        await using var pipeline = await _target.Store.OpenPipelineAsync(cancellation);
        var tally = await StoreAsync(run, files, (id, parts) =>
            pipeline.Get<ImportWriter>().WriteAsync(id, parts, cancellation)
        );

        await pipeline.RunUntilIdleAsync(cancellation);
        await new StockSummary(Output).PrintAsync(pipeline.Get<ResultReader>(), tally, _json(), cancellation);
        return tally;
    }

    private async Task<ImportTally> StoreAsync(
        ImportRun run,
        OpenFiles files,
        Func<Guid, IEnumerable<ImportPart>, Task<List<ImportReceipt>>> send
    )
    {
        ImportTally tally;
        using (var progress = Output.Progress())
        {
            tally = await run.StoreAsync(send, progress.Show);
        }

        files.Report(Output);
        if (!_json())
        {
            Output.Line(tally.ToString());
            Output.Table(tally.Table("Imports", isNumbered: true));
            tally.Changes.Take(ChangesShown).ToList().ForEach(change => Output.Line($"  {change}"));
            Output.Line($"To take this back: relpipe undo {string.Join(' ', tally.Numbers)}");
        }

        return tally;
    }

    private void ShowProblems(ImportTally tally)
    {
        Output.Warnings(tally.Conflicts.Except(tally.Rejected).Take(ProblemsShown));
        foreach (var problem in tally.Rejected.Take(ProblemsShown))
        {
            Output.Error(problem);
        }

        if (tally.RejectedCount > ProblemsShown)
        {
            Output.Note($"… and {tally.RejectedCount - ProblemsShown} more; all are stored as rejects.");
        }
    }
}
