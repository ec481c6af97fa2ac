using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Worker;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Commands;

internal sealed class LifetimesCommand : CommandBase
{
    private const int RowsShown = 40;
    private readonly RecordFiles _files;
    private readonly Func<bool> _json;

    public LifetimesCommand()
        : base(
            "lifetimes",
            "Shows the lifetimes that files of records mean, and every record that was set aside or imputed.",
            "lifetimes records.jsonl --component pump",
            "lifetimes vehicles.csv claims.csv --component pump --scale km --json > lives.json"
        )
    {
        _json = JsonOption();
        _files = new RecordFiles(
            this,
            Argument<string[]>("file", "Records. '-' is standard input.", System.CommandLine.ArgumentArity.OneOrMore)
        );
    }

    protected override Task<int> RunAsync(CancellationToken cancellation)
    {
        if (_files.Reading.DryRun())
        {
            return Task.FromResult(_files.ShowDryRun(_json()));
        }

        var fleet = FleetSnapshot.Of(_files.ReadAll(), DateTime.UtcNow, PipelineOptions.From(Settings.Load()).History);
        var history = new ComponentHistory(fleet, _files.Choose(fleet));
        var report = LifetimesReport.Of(history);
        if (_json())
        {
            Output.Json(report);
        }
        else
        {
            Print(
                $"{report.Component}: {Number(report.Units)} parts and {Number(report.Failures)} failures, in {Unit(report.Scale)}, as of {Date(report.AsOf)}.",
                Remarks(report),
                Tables(report)
            );
        }

        Output.Warnings(HistoryWarnings.Of(history));
        return Task.FromResult(0);
    }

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
    }

    private static IEnumerable<TextTable> Tables(LifetimesReport report) =>
        [
            new(
                Some("Lifetimes", report.Lifetimes.Count),
                ["Time", "Event", "Entry", "Count"],
                report
                    .Lifetimes.Thin(RowsShown)
                    .Select(row =>
                        new[]
                        {
                            row.Time is null ? $"{Number(row.Lower)} to {Number(row.Upper)}" : Number(row.Time),
                            row.Event == 1 ? "failed" : "running",
                            Number(row.Entry),
                            Number(row.Count),
                        }
                    )
            ),
            new(
                "Mean failures per vehicle",
                ["Usage", "Failures", "± s.e.", "Vehicles"],
                report
                    .MeanCumulativeFailures.Thin(8)
                    .Select(point =>
                        new[]
                        {
                            Number(point.Age),
                            Number(point.Mean),
                            Number(point.StandardError),
                            Number(point.AtRisk),
                        }
                    )
            ),
            new(
                Some("MTBF by vehicle", report.Mtbf.Count, 10),
                ["Vehicle", "MTBF", "Faults"],
                report
                    .Mtbf.OrderBy(unit => unit.Mtbf)
                    .ToList()
                    .Thin(10)
                    .Select(unit => new[] { unit.Vehicle, Number(unit.Mtbf), Number(unit.Faults) })
            ),
            new(
                Some("Findings", report.Findings.Count),
                ["Record", "Kind", "Finding"],
                report
                    .Findings.OrderBy(finding => finding.Kind == FindingKind.Imputed)
                    .Take(RowsShown)
                    .Select(finding => new[] { finding.Record, Figures.Name(finding.Kind), finding.Message })
            ),
        ];

    private static string Some(string title, int rows, int shown = RowsShown) =>
        rows > shown ? $"{title} ({shown} of {rows} rows; --json gives all)" : title;
}
