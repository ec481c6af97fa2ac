using System.CommandLine;
using System.Text.Json;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Commands.Reporting;

/// <summary>Writes the store's records or results to a file.</summary>
internal sealed class ExportCommand : CommandBase
{
    private static readonly string[] Subjects =
    [
        "records",
        "lifetimes",
        "mtbf",
        "forecasts",
        "stock-levels",
        "alerts",
        "vehicles-at-risk",
    ];

    private readonly Func<string> _subject;
    private readonly StoreOption _store;
    private readonly Func<string?> _output;
    private readonly Func<ExportFormat?> _format;
    private readonly Func<string?> _component;
    private readonly Func<bool> _json;

    public ExportCommand(Shell shell)
        : base(
            shell,
            "export",
            "Writes what the store holds as CSV, xlsx, Parquet or JSON Lines. "
                + "Exported records import again to the same results, but not from Parquet.",
            "export stock-levels --output stock.xlsx",
            "export records --data ./relpipe-data > records.jsonl",
            "export lifetimes --component pump --format csv"
        )
    {
        _subject = Argument<string>("what", $"{string.Join(", ", Subjects)}.", ArgumentArity.ExactlyOne);
        _store = new StoreOption(this);
        _output = Option<string>("--output", "The file; standard output by default.", "file");
        _format = Option<ExportFormat?>("--format", "By default the file's extension, and else JSON Lines.");
        _component = Option<string>("--component", "Only this component (not for records).", "name");
        _json = Option<bool>("--json", "The same as --format jsonl.");
    }

    private ExportFormat Format => _json() ? ExportFormat.Jsonl : _format() ?? FormatOf(_output());

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        InvalidInputException.ThrowUnless(
            Subjects.Contains(_subject()),
            $"'{_subject()}' cannot be exported; choose from {string.Join(", ", Subjects)}"
        );
        var path = _output();
        var format = Format;
        InvalidInputException.ThrowUnless(format != ExportFormat.Xlsx || path is not null, "a workbook needs --output");

        using var store = await _store.OpenExistingAsync(cancellation);
        var rows = await RowsAsync(store, cancellation);

        await using Stream output = path is null
            ? new BufferedStream(Shell.OpenOutput())
            : File.Create(Shell.Locate(path));
        if (format == ExportFormat.Parquet)
        {
            await ParquetExporter.WriteAsync(rows.Json, rows.Shapes, output, cancellation);
        }
        else
        {
            Exporter.Write(rows.Json, format, output);
        }
        return ExitCodes.Success;
    }

    private static ExportFormat FormatOf(string? path) =>
        Path.GetExtension(path)?.ToLowerInvariant() switch
        {
            ".csv" => ExportFormat.Csv,
            ".xlsx" => ExportFormat.Xlsx,
            ".parquet" or ".pq" => ExportFormat.Parquet,
            ".xls" or ".ods" or ".tsv" or ".feather" or ".arrow" or ".avro" or ".orc" or ".gz" or ".zip" =>
                throw new InvalidInputException(
                    $"'{path}' names a kind of file that cannot be written; use .csv, .xlsx, .parquet or .jsonl"
                ),
            _ => ExportFormat.Jsonl,
        };

    private async Task<ExportRows> RowsAsync(Store store, CancellationToken cancellation)
    {
        if (_subject() == "records")
        {
            // A table reads its rows twice, and a fixed batch gives it the same records both times.
            var batch = await store.ReadAsync(
                db => db.Ledger.Select(ledger => ledger.Batch).SingleAsync(cancellation),
                cancellation
            );
            return new ExportRows(Records(store, batch), ColumnTypes.RecordShapes);
        }

        return await ResultsAsync(store, cancellation);
    }

    /// <summary>
    /// The version in force of each record, retractions included, so that an import into a store with older versions
    /// corrects them too.
    /// </summary>
    private static IEnumerable<byte[]> Records(Store store, long batch)
    {
        using var db = store.Open();
        var bodies = db
            .Records.Where(record => record.Batch <= batch)
            .Where(record => record.SupersededIn == null || record.SupersededIn > batch)
            .OrderBy(record => record.Id)
            .ThenBy(record => record.Type)
            .Select(record => record.Body);
        foreach (var body in bodies)
        {
            yield return PipelineJson.ToMessage(RecordQueries.Parse(body));
        }
    }

    private async Task<ExportRows> ResultsAsync(Store store, CancellationToken cancellation)
    {
        var results = new ResultReader(store);
        var allLevels = await results.LevelsAsync(cancellation);
        var levels = allLevels.FindAll(level => IsWanted(level.Component));
        InvalidInputException.ThrowUnless(
            _component() is null || levels.Count > 0,
            $"there is no component '{_component()}'"
        );

        switch (_subject())
        {
            case "stock-levels":
                return ExportRows.Of(levels.Where(level => level.StockLevel is not null));
            case "alerts":
                var filter = new AlertFilter(Component: _component());
                var alerts = await results.AlertsAsync(filter, offset: 0, int.MaxValue, cancellation);
                return ExportRows.Of(
                    Format == ExportFormat.Jsonl ? alerts.Items : alerts.Items.Select(WithEvidenceAsText)
                );

            case "vehicles-at-risk":
                return ExportRows.Of(await VehicleRowsAsync(store, results, cancellation));
            case "forecasts":
                return ExportRows.Of(await MonthRowsAsync(results, levels, cancellation));
            default:
                var reports = await LifetimesAsync(store, cancellation);
                return _subject() == "mtbf" ? MtbfRows(reports) : LifetimeRows(reports);
        }
    }

    /// <summary>Each kind has evidence of its own, which would give a table other columns from day to day.</summary>
    private static AlertView WithEvidenceAsText(AlertView alert) =>
        alert with
        {
            Evidence = JsonSerializer.SerializeToElement(alert.Evidence.GetRawText()),
        };

    private bool IsWanted(string component) => _component() is null || component == _component();

    /// <summary>Forecasts are large, so they are read one at a time and only their rows are kept.</summary>
    private static async Task<List<MonthRow>> MonthRowsAsync(
        ResultReader results,
        List<StockUpdated> levels,
        CancellationToken cancellation
    )
    {
        var rows = new List<MonthRow>();
        foreach (var level in levels)
        {
            if (await results.ForecastAsync(level.Component, version: null, cancellation) is { } forecast)
            {
                rows.AddRange(MonthRows(forecast));
            }
        }

        return rows;
    }

    /// <summary>Each report is derived as it is written, because all of them together may not fit in memory.</summary>
    private async Task<IEnumerable<LifetimesReport>> LifetimesAsync(Store store, CancellationToken cancellation)
    {
        var settings = await Settings.OfStoreAsync(Shell, store, cancellation);
        using var reader = new FleetReader(store, settings.History);
        var fleet = (await reader.LatestAsync(cancellation)).Fleet;
        return fleet.Components.Keys.Where(IsWanted).Select(ReportOn);

        LifetimesReport ReportOn(string component)
        {
            cancellation.ThrowIfCancellationRequested();
            return LifetimesReport.Of(fleet.History(component)!);
        }
    }

    /// <summary>Of each active rate alert in turn, the most urgent first.</summary>
    private async Task<List<VehicleAtRisk>> VehicleRowsAsync(
        Store store,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var settings = await Settings.OfStoreAsync(Shell, store, cancellation);
        using var fleet = new FleetReader(store, settings.History);
        var reader = new AlertReader(store, fleet);
        var wanted = AlertFilter.Active with { Component = _component(), Kind = AlertKinds.FailureRate };

        var rows = new List<VehicleAtRisk>();
        foreach (var alert in (await results.UrgentAlertsAsync(wanted, offset: 0, int.MaxValue, cancellation)).Items)
        {
            var subject = await reader.SubjectOfAsync(alert, cancellation);
            rows.AddRange(subject?.Vehicles() ?? []);
        }

        return rows;
    }

    private static IEnumerable<MonthRow> MonthRows(ForecastDocument forecast) =>
        (forecast.Outlook?.Months ?? []).Select(month => new MonthRow(
            forecast.Component,
            forecast.Version,
            forecast.AsOf,
            month.Month,
            forecast.AsOf?.AddDays(month.Day).Date,
            month.Mean,
            month.Lower,
            month.Median,
            month.Upper,
            month.StockLevel
        ));

    private static ExportRows MtbfRows(IEnumerable<LifetimesReport> reports) =>
        ExportRows.Of(
            reports.SelectMany(
                report => report.Mtbf,
                (report, unit) =>
                    new
                    {
                        report.Component,
                        unit.Vehicle,
                        unit.Mtbf,
                        unit.Usage,
                        unit.Faults,
                    }
            )
        );

    private static ExportRows LifetimeRows(IEnumerable<LifetimesReport> reports) =>
        ExportRows.Of(
            reports.SelectMany(
                report => report.Lifetimes,
                (report, row) =>
                    new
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
                    }
            )
        );

    private sealed record MonthRow(
        string Component,
        int? Version,
        DateTime? AsOf,
        int Month,
        DateTime? Until,
        double Expected,
        int Lower,
        int Median,
        int Upper,
        int StockLevel
    );
}
