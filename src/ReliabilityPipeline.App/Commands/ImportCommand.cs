using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Commands;

internal sealed class ImportCommand : CommandBase
{
    private const int RecordsPerSend = 5000,
        BytesPerSend = 8 << 20,
        ProblemsShown = 10;
    private readonly RecordFiles _files;
    private readonly StoreOption _store;
    private readonly Func<string?> _url;
    private readonly Func<bool> _json;

    public ImportCommand()
        : base(
            "import",
            "Sends files to a running service, or runs the pipeline on them here and prints the stock levels. Bad rows are stored as rejects, and make the exit code 3.",
            "import examples/vehicles.csv examples/readings.csv examples/claims.csv --component fuel-pump --scale km --data ./relpipe-data",
            "import records.jsonl --url http://localhost:5080",
            "import claims.xlsx --map vehicle=Chassis --map counters.km=Miles*miles-to-km --dry-run"
        )
    {
        _url = Option<string>("--url", "A running service. Its key, if it needs one, goes in RELPIPE_API_KEY.", "url");
        (_store, _json) = (new StoreOption(this), JsonOption());
        _files = new RecordFiles(
            this,
            Argument<string[]>(
                "file",
                "CSV, TSV, xlsx, JSON or JSON Lines. '-' is standard input.",
                System.CommandLine.ArgumentArity.OneOrMore
            )
        );
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        if (_files.Reading.DryRun())
        {
            return _files.ShowDryRun(_json());
        }

        InvalidInputException.ThrowUnless(_url() is null || _store.Folder() is null, "give --url or --data, not both");
        var (files, tally) = (new List<InputFile>(), new ImportTally());
        try
        {
            // Every file is understood before anything is stored, so a fault of a whole file leaves no half import.
            files.AddRange(_files.Paths.Select(path => _files.Reading.Open(path, _files.Component())));
            var sources = files.ConvertAll(file => ((InputFile?)file, RecordFile.Read(file)));
            if (_files.Declaration() is { } declared)
            {
                sources.Add((null, [declared]));
            }

            Output.Warnings(files.SelectMany(file => file.Warnings));
            await (
                _url() is { } url
                    ? ToServiceAsync(url, sources, tally, cancellation)
                    : HereAsync(sources, tally, cancellation)
            );
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }

        Output.Warnings(tally.Conflicts.Except(tally.Rejected).Take(ProblemsShown));
        foreach (var problem in tally.Rejected.Take(ProblemsShown))
        {
            Output.Error(problem);
        }

        if (tally.RejectedCount > ProblemsShown)
        {
            Output.Note($"… and {tally.RejectedCount - ProblemsShown} more; all are stored as rejects.");
        }

        return tally.RejectedCount > 0 ? ExitCodes.SomeRejected : 0;
    }

    private static async Task SendAsync(
        List<(InputFile? File, IEnumerable<ParsedRecord> Records)> sources,
        Func<List<ParsedRecord>, string, Task<Receipt>> send,
        ImportTally tally
    )
    {
        using var progress = new ProgressLine();
        foreach (var (file, records) in sources)
        {
            var name = file?.Name ?? "the options";
            foreach (var batch in Batches(records))
            {
                tally.Add(await send(batch, Path.GetFileName(name)), name);
                progress.Show($"{file?.Progress:0%} of {Path.GetFileName(name)}; {tally}");
            }
        }
    }

    private static IEnumerable<List<ParsedRecord>> Batches(IEnumerable<ParsedRecord> records)
    {
        var (batch, bytes) = (new List<ParsedRecord>(), 0);
        foreach (var record in records)
        {
            batch.Add(record);
            if ((bytes += record.Bytes.Length) < BytesPerSend && batch.Count < RecordsPerSend)
            {
                continue;
            }

            yield return batch;
            (batch, bytes) = ([], 0);
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }

    private async Task ToServiceAsync(
        string url,
        List<(InputFile?, IEnumerable<ParsedRecord>)> sources,
        ImportTally tally,
        CancellationToken cancellation
    )
    {
        using var service = new ServiceClient(url, Environment.GetEnvironmentVariable("RELPIPE_API_KEY"));
        await SendAsync(sources, (batch, _) => service.SendAsync(batch, cancellation), tally);
        if (_json())
        {
            Output.Json(tally);
        }
        else
        {
            Output.Line($"{tally}");
        }
    }

    private async Task HereAsync(
        List<(InputFile?, IEnumerable<ParsedRecord>)> sources,
        ImportTally tally,
        CancellationToken cancellation
    )
    {
        await using var pipeline = await LocalPipeline.OpenAsync(_store, cancellation);
        await SendAsync(
            sources,
            async (batch, source) =>
                (await pipeline.Get<RecordWriter>().WriteAsync([new Submission(batch, source)], cancellation))[0],
            tally
        );
        await pipeline.StartAsync(cancellation);
        await pipeline.WaitUntilIdleAsync(cancellation);
        await StockSummary.PrintAsync(pipeline.Get<ResultReader>(), tally, _json(), cancellation);
    }
}
