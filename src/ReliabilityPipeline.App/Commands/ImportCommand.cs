using System.CommandLine;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands;

/// <summary>Stores files of records, here or through a running service.</summary>
internal sealed class ImportCommand : CommandBase
{
    // A batch is one transaction, and one request that stays well within the limit on a body.
    private const int RecordsPerSend = 5000;
    private const int BytesPerSend = 8 << 20;

    /// <summary>More would push the results off the screen.</summary>
    private const int ProblemsShown = 10;

    private readonly RecordFiles _files;
    private readonly StoreOption _store;
    private readonly Func<string?> _url;
    private readonly Func<bool> _json;

    public ImportCommand()
        : base(
            "import",
            "Sends files to a running service, or runs the pipeline on them here and prints the stock levels. "
                + "Bad rows are stored as rejects, and make the exit code 3.",
            "import examples/vehicles.csv examples/readings.csv examples/claims.csv "
                + "--component fuel-pump --scale km --data ./relpipe-data",
            "import records.jsonl --url http://localhost:5080",
            "import claims.xlsx --map vehicle=Chassis --map counters.km=Miles*miles-to-km --dry-run"
        )
    {
        _url = Option<string>("--url", "A running service. Its key, if it needs one, goes in RELPIPE_API_KEY.", "url");
        _store = new StoreOption(this);
        _json = JsonOption();

        var paths = Argument<string[]>(
            "file",
            "CSV, TSV, xlsx, JSON or JSON Lines. '-' is standard input.",
            ArgumentArity.OneOrMore
        );
        _files = new RecordFiles(this, paths);
    }

    private delegate Task<Receipt> Sender(List<ParsedRecord> batch, string sourceName);

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        if (_files.Reading.DryRun())
        {
            return _files.ShowDryRun(_json());
        }

        InvalidInputException.ThrowUnless(_url() is null || _store.Folder() is null, "give --url or --data, not both");
        var tally = await ImportAsync(cancellation);
        ShowProblems(tally);
        return tally.RejectedCount > 0 ? ExitCodes.SomeRejected : ExitCodes.Success;
    }

    private async Task<ImportTally> ImportAsync(CancellationToken cancellation)
    {
        // Every file is understood before anything is stored, so a fault of a whole file leaves no half import.
        using var files = _files.Open();
        if (_url() is null && !_store.Dialect.IsMissing)
        {
            using var store = await _store.OpenExistingAsync(cancellation);
            files.Set.Know(await store.ReadAsync(db => db.Records.DeclarationsAsync(cancellation), cancellation));
        }

        files.Set.Survey();
        var sources = files.All.ConvertAll(file => new RecordSource(file.Input, file.Records));
        sources.Add(new RecordSource(File: null, _files.Declarations(files.Set)));

        // It goes last, as it is true only once the files are in.
        if (_files.Completion() is { } completion)
        {
            sources.Add(new RecordSource(File: null, [completion]));
        }

        var tally = _url() is { } url
            ? await ToServiceAsync(url, sources, cancellation)
            : await HereAsync(sources, cancellation);
        files.Report();
        return tally;
    }

    private async Task<ImportTally> ToServiceAsync(
        string url,
        List<RecordSource> sources,
        CancellationToken cancellation
    )
    {
        using var service = new ServiceClient(url, Environment.GetEnvironmentVariable("RELPIPE_API_KEY"));
        var tally = await SendAsync(sources, (batch, _) => service.SendAsync(batch, cancellation));
        if (_json())
        {
            Output.Json(tally);
        }
        else
        {
            Output.Line(tally.ToString());
        }

        return tally;
    }

    private async Task<ImportTally> HereAsync(List<RecordSource> sources, CancellationToken cancellation)
    {
        await using var pipeline = await LocalPipeline.OpenAsync(_store, cancellation);
        var tally = await SendAsync(sources, WriteAsync);

        await pipeline.StartAsync(cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);
        await StockSummary.PrintAsync(pipeline.Get<ResultReader>(), tally, _json(), cancellation);
        return tally;

        async Task<Receipt> WriteAsync(List<ParsedRecord> batch, string sourceName)
        {
            var submission = new Submission(batch, sourceName);
            var receipts = await pipeline.Get<RecordWriter>().WriteAsync([submission], cancellation);
            return receipts[0];
        }
    }

    private static async Task<ImportTally> SendAsync(List<RecordSource> sources, Sender send)
    {
        var tally = new ImportTally();
        using var progress = new ProgressLine();
        foreach (var (file, records) in sources)
        {
            var name = file?.Name ?? "the options";
            var shortName = Path.GetFileName(name);
            foreach (var batch in Batches(records))
            {
                var receipt = await send(batch, shortName);
                tally.Add(receipt, name);
                progress.Show(shortName, file?.Progress, tally.ToString());
            }
        }

        return tally;
    }

    private static IEnumerable<List<ParsedRecord>> Batches(IEnumerable<ParsedRecord> records)
    {
        var batch = new List<ParsedRecord>();
        var bytes = 0;
        foreach (var record in records)
        {
            batch.Add(record);
            bytes += record.Bytes.Length;

            var isFull = bytes >= BytesPerSend || batch.Count >= RecordsPerSend;
            if (isFull)
            {
                yield return batch;
                batch = [];
                bytes = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private static void ShowProblems(ImportTally tally)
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

    /// <summary>The records of one file, or with no file those that the options declare.</summary>
    private sealed record RecordSource(InputFile? File, IEnumerable<ParsedRecord> Records);
}
