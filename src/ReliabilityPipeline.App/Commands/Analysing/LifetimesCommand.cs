using System.CommandLine;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Worker.Settings;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>Shows how records become lifetimes, and what repairs do to them. Nothing is stored.</summary>
internal sealed class LifetimesCommand : CommandBase
{
    // The tables give an impression that fits a terminal; --json gives every row.
    private const int RowsShown = 40;
    private const int CurvePointsShown = 8;
    private const int VehiclesShown = 10;

    private readonly RecordFiles _files;
    private readonly Func<bool> _json;

    public LifetimesCommand(Shell shell)
        : base(
            shell,
            "lifetimes",
            "Shows the lifetimes that files of records mean, and every record that was set aside or imputed.",
            "lifetimes records.jsonl --component pump",
            "lifetimes vehicles.csv claims.csv --component pump --scale km --json > lives.json"
        )
    {
        _json = JsonOption();

        var paths = Argument<string[]>("file", "Records. '-' is standard input.", ArgumentArity.OneOrMore);
        _files = new RecordFiles(this, paths);
    }

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        if (_files.Reading.DryRun())
        {
            return Task.FromResult(_files.ShowDryRun(_json()));
        }

        var records = _files.ReadAll();
        var historyOptions = PipelineOptions.From(Settings.Load(Shell)).History;
        var fleet = FleetSnapshot.Of(records, DateTime.UtcNow, historyOptions);
        var history = new ComponentHistory(fleet, _files.Choose(fleet));

        var report = LifetimesReport.WithRepairs(history, cancellation);
        if (_json())
        {
            Output.Json(report);
        }
        else
        {
            TextTable[] tables =
            [
                LifetimesTable(report),
                .. CurveTables(report),
                MtbfTable(report),
                FindingsTable(report),
            ];
            Print(Headline(report), Remarks(report), tables);
        }

        string[] onRepairs = report.Repairs?.Warning is { } warning ? [warning] : [];
        Output.Warnings([.. HistoryWarnings.Of(history), .. onRepairs]);
        return Task.FromResult(ExitCodes.Success);
    }

    private static string Headline(LifetimesReport report) =>
        $"{report.Component}: {Number(report.Units)} parts and {Number(report.Failures)} failures, "
        + $"in {Unit(report.Scale)}, as of {Date(report.AsOf)}.";

    private static IEnumerable<string> Remarks(LifetimesReport report)
    {
        if (report.MedianReportingDelayDays is { } delay)
        {
            yield return $"Claims take {delay:0} days to be reported (median), so the newest exposure is discounted.";
        }

        if (report.Trend is { } trend)
        {
            yield return $"Replacement parts against originals: z = {trend.Z:0.00}, p = {trend.PValue:0.###}.";
        }

        if (report.Repairs is { } repairs)
        {
            yield return RepairTables.Headline(repairs);
            yield return RepairTables.Setting(repairs);
        }
    }

    private static TextTable LifetimesTable(LifetimesReport report)
    {
        var rows = new List<string[]>();
        foreach (var life in report.Lifetimes.Thin(RowsShown))
        {
            var time = life.Time is null ? $"{Number(life.Lower)} to {Number(life.Upper)}" : Number(life.Time);
            var state = life.Event == 1 ? "failed" : "running";
            rows.Add([time, state, Number(life.Entry), Number(life.Count)]);
        }

        var title = Title("Lifetimes", report.Lifetimes.Count, RowsShown);
        return new TextTable(title, ["Time", "Event", "Entry", "Count"], rows);
    }

    private static TextTable[] CurveTables(LifetimesReport report) =>
        report.Repairs is { } repairs
            ? [RepairTables.Models(repairs), RepairTables.Curve(repairs)]
            : [CurveTable(report)];

    private static TextTable CurveTable(LifetimesReport report)
    {
        var rows = new List<string[]>();
        foreach (var point in report.MeanCumulativeFailures.Thin(CurvePointsShown))
        {
            rows.Add([Number(point.Age), Number(point.Mean), Number(point.StandardError), Number(point.AtRisk)]);
        }

        return new TextTable("Mean failures per vehicle", ["Usage", "Failures", "± s.e.", "Vehicles"], rows);
    }

    private static TextTable MtbfTable(LifetimesReport report)
    {
        var worstFirst = report.Mtbf.OrderBy(unit => unit.Mtbf).ToList();
        var shown = worstFirst.Thin(VehiclesShown);
        var rows = shown.Select(unit => new[] { unit.Vehicle, Number(unit.Mtbf), Number(unit.Faults) });

        var title = Title("MTBF by vehicle", report.Mtbf.Count, VehiclesShown);
        return new TextTable(title, ["Vehicle", "MTBF", "Faults"], rows);
    }

    private static TextTable FindingsTable(LifetimesReport report)
    {
        var imputedLast = report.Findings.OrderBy(finding => finding.Kind == FindingKind.Imputed);
        var shown = imputedLast.Take(RowsShown);
        var rows = shown.Select(finding => new[] { finding.Record, Figures.Name(finding.Kind), finding.Message });

        var title = Title("Findings", report.Findings.Count, RowsShown);
        return new TextTable(title, ["Record", "Kind", "Finding"], rows);
    }

    private static string Title(string subject, int rows, int shown) =>
        rows > shown ? $"{subject} ({shown} of {rows} rows; --json gives all)" : subject;
}
