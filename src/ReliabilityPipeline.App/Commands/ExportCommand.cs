using System.Text.Json;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker;

namespace ReliabilityPipeline.App.Commands;

internal sealed class ExportCommand : CommandBase
{
    private static readonly string[] Subjects = ["records", "lifetimes", "mtbf", "forecasts", "stock-levels"];
    private readonly Func<string> _subject;
    private readonly StoreOption _store;
    private readonly Func<string?> _output,
        _component;
    private readonly Func<ExportFormat?> _format;
    private readonly Func<bool> _json;

    public ExportCommand()
        : base(
            "export",
            "Writes what the store holds as CSV, xlsx or JSON Lines. Exported records import again to the same results.",
            "export stock-levels --output stock.xlsx",
            "export records --data ./relpipe-data > records.jsonl",
            "export lifetimes --component pump --format csv"
        )
    {
        _subject = Argument<string>(
            "what",
            $"{string.Join(", ", Subjects)}.",
            System.CommandLine.ArgumentArity.ExactlyOne
        );
        _store = new StoreOption(this);
        _output = Option<string>("--output", "The file; standard output by default.", "file");
        _format = Option<ExportFormat?>("--format", "By default the file's extension, and else JSON Lines.");
        _component = Option<string>("--component", "Only this component (not for records).", "name");
        _json = Option<bool>("--json", "The same as --format jsonl.");
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        InvalidInputException.ThrowUnless(
            Subjects.Contains(_subject()),
            $"'{_subject()}' cannot be exported; choose from {string.Join(", ", Subjects)}"
        );
        var format = _json()
            ? ExportFormat.Jsonl
            : _format()
                ?? Path.GetExtension(_output() ?? "").ToLowerInvariant() switch
                {
                    ".csv" => ExportFormat.Csv,
                    ".xlsx" => ExportFormat.Xlsx,
                    _ => ExportFormat.Jsonl,
                };
        InvalidInputException.ThrowUnless(
            format != ExportFormat.Xlsx || _output() is not null,
            "a workbook needs --output"
        );
        using var store = await _store.OpenExistingAsync(cancellation);
        var rows =
            _subject() == "records"
                ? Records(
                    store,
                    await store.ReadAsync(
                        db => db.Ledger.Select(ledger => ledger.Batch).SingleAsync(cancellation),
                        cancellation
                    )
                )
                : (await ResultsAsync(store, cancellation)).Select(row =>
                    JsonSerializer.SerializeToUtf8Bytes(row, PipelineJson.Options)
                );
        await using var output = _output() is { } path
            ? File.Create(path)
            : (Stream)new BufferedStream(Console.OpenStandardOutput());
        Exporter.Write(rows, format, output);
        return 0;
    }

    /// <summary>The version in force of each record, retractions included, so that an import into a store with older versions corrects them too.</summary>
    private static IEnumerable<byte[]> Records(Store store, long batch)
    {
        using var db = store.Open();
        foreach (
            var body in db
                .Records.Where(record =>
                    record.Batch <= batch && (record.SupersededIn == null || record.SupersededIn > batch)
                )
                .OrderBy(record => record.Id)
                .ThenBy(record => record.Type)
                .Select(record => record.Body)
        )
        {
            yield return PipelineJson.ToMessage(RecordQueries.Parse(body));
        }
    }

    private async Task<IEnumerable<object>> ResultsAsync(Store store, CancellationToken cancellation)
    {
        var results = new ResultReader(store);
        var levels = (await results.LevelsAsync(cancellation))
            .Where(level => _component() is null || level.Component == _component())
            .ToList();
        InvalidInputException.ThrowUnless(
            _component() is null || levels.Count > 0,
            $"there is no component '{_component()}'"
        );
        if (_subject() == "stock-levels")
        {
            return levels.Where(level => level.StockLevel is not null);
        }

        if (_subject() == "forecasts")
        {
            var forecasts = await Task.WhenAll(
                levels.Select(level => results.ForecastAsync(level.Component, null, cancellation))
            );
            return forecasts.SelectMany(forecast =>
                (forecast?.Outlook?.Months ?? []).Select(month => new
                {
                    forecast!.Component,
                    forecast.Version,
                    forecast.AsOf,
                    month.Month,
                    Until = forecast.AsOf?.AddDays(month.Day).Date,
                    Expected = month.Mean,
                    month.Lower,
                    month.Median,
                    month.Upper,
                    month.StockLevel,
                })
            );
        }

        using var reader = new FleetReader(store, PipelineOptions.From(Settings.Load()).History);
        var fleet = (await reader.LatestAsync(cancellation)).Fleet;
        var reports = fleet
            .Components.Keys.Where(name => _component() is null || name == _component())
            .Select(name => LifetimesReport.Of(fleet.History(name)!))
            .ToList();
        return _subject() == "mtbf"
            ? reports.SelectMany(report =>
                report.Mtbf.Select(unit => new
                {
                    report.Component,
                    unit.Vehicle,
                    unit.Mtbf,
                    unit.Usage,
                    unit.Faults,
                })
            )
            : reports.SelectMany(report =>
                report.Lifetimes.Select(row => new
                {
                    Type = LifetimeRecord.TypeName,
                    report.Component,
                    row.Time,
                    row.Event,
                    row.Entry,
                    row.Count,
                    row.Lower,
                    row.Upper,
                    row.Mode,
                })
            );
    }
}
