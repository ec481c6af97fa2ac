using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Commands;

/// <summary>The closing output of the commands that run the pipeline.</summary>
internal static class StockSummary
{
    /// <summary>As many as the API's largest page.</summary>
    private const int AlertsShown = 1000;

    public static async Task PrintAsync(
        ResultReader results,
        ImportTally? tally,
        bool json,
        CancellationToken cancellation
    )
    {
        var levels = await results.LevelsAsync(cancellation);
        var alerts = await results.AlertsAsync(new AlertFilter(State: "active"), 0, AlertsShown, cancellation);
        var status = await results.StatusAsync(cancellation);

        var published = levels.FindAll(level => level.StockLevel is not null);
        if (json)
        {
            var summary = new
            {
                Items = published,
                Alerts = alerts.Items,
                status.Records,
                status.Rejects,
                status.Waiting,
                tally?.Accepted,
                tally?.Duplicates,
                tally?.Rejected,
                tally?.Conflicts,
            };
            Output.Json(summary);
        }
        else
        {
            PrintText(tally, published, alerts.Items);
        }

        PrintWarnings(levels, status.Waiting);
    }

    private static void PrintText(ImportTally? tally, List<StockUpdated> levels, IReadOnlyList<AlertView> alerts)
    {
        if (tally is not null)
        {
            Output.Line(tally.ToString());
        }

        Output.Table(StockTables.Levels(levels));
        if (alerts.Count > 0)
        {
            Output.Line("Alerts");
        }

        foreach (var alert in alerts)
        {
            Output.Line($"  [{Figures.Name(alert.Severity)}] {alert.Kind}: {alert.Message}");
        }
    }

    private static void PrintWarnings(List<StockUpdated> levels, long waiting)
    {
        foreach (var level in levels)
        {
            Output.Warnings(level.Warnings.Select(warning => $"{level.Component}: {warning}"));
        }

        if (waiting > 0)
        {
            var warning =
                $"{waiting} records wait for their vehicle or component to be declared, or for their date; "
                + "--component NAME --scale COUNTER declares a component";
            Output.Warnings([warning]);
        }
    }
}
