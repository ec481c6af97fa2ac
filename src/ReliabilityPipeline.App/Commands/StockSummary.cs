using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Terminal;

namespace ReliabilityPipeline.App.Commands;

/// <summary>The closing output of the commands that run the pipeline.</summary>
internal static class StockSummary
{
    public static async Task PrintAsync(
        ResultReader results,
        ImportTally? tally,
        bool json,
        CancellationToken cancellation
    )
    {
        var (levels, alerts, status) = (
            await results.LevelsAsync(cancellation),
            (await results.AlertsAsync(new AlertFilter(State: "active"), 0, 1000, cancellation)).Items,
            await results.StatusAsync(cancellation)
        );
        var published = levels.Where(level => level.StockLevel is not null).ToList();
        if (json)
        {
            Output.Json(
                new
                {
                    Items = published,
                    Alerts = alerts,
                    status.Records,
                    status.Rejects,
                    status.Waiting,
                    tally?.Accepted,
                    tally?.Duplicates,
                    tally?.Rejected,
                    tally?.Conflicts,
                }
            );
        }
        else
        {
            if (tally is not null)
            {
                Output.Line($"{tally}");
            }

            Output.Table(StockTables.Levels(published));
            if (alerts.Count > 0)
            {
                Output.Line("Alerts");
            }

            foreach (var alert in alerts)
            {
                Output.Line($"  [{Figures.Name(alert.Severity)}] {alert.Kind}: {alert.Message}");
            }
        }

        Output.Warnings(levels.SelectMany(level => level.Warnings.Select(warning => $"{level.Component}: {warning}")));
        if (status.Waiting > 0)
        {
            Output.Warnings([
                $"{status.Waiting} records wait for their vehicle or component to be declared, or for their date; --component NAME --scale COUNTER declares a component",
            ]);
        }
    }
}
