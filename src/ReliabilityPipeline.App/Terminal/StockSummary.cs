using ReliabilityPipeline.App.Importing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>The closing output of the commands that run the pipeline: every level as JSON, or what matters.</summary>
internal sealed class StockSummary(Output output)
{
    /// <summary>As many as the API's largest page.</summary>
    private const int AlertsInJson = 1000;

    // With more, the top of the summary would scroll out of sight.
    private const int LevelsShown = 20;
    private const int AlertsShown = 10;

    public async Task PrintAsync(ResultReader results, ImportTally? tally, bool json, CancellationToken cancellation)
    {
        var status = await results.StatusAsync(cancellation);
        var levels = await results.LevelsAsync(cancellation);
        if (json)
        {
            var alerts = await results.AlertsAsync(AlertFilter.Active, offset: 0, AlertsInJson, cancellation);
            var summary = new
            {
                Items = levels.FindAll(level => level.StockLevel is not null),
                Alerts = alerts.Items,
                AlertCount = alerts.Total,
                status.Records,
                status.Rejects,
                status.Waiting,
                tally?.Accepted,
                tally?.Duplicates,
                tally?.Rejected,
                tally?.Conflicts,
                tally?.Imports,
                tally?.Changes,
            };
            output.Json(summary);
        }
        else
        {
            PrintLevels(await results.WithAlertsAsync(levels, cancellation));
            await PrintAlertsAsync(results, cancellation);
        }

        output.Warnings(WarningGroup.Summarise(levels));
        WarnOfWaiting(status.Waiting);
    }

    private void PrintLevels(List<StockLine> lines)
    {
        var published = lines.FindAll(line => line.HasLevel);
        if (published.Count <= LevelsShown)
        {
            output.Table(StockTables.Levels("Stock levels", published.Select(line => line.Level)));
            return;
        }

        var title = $"Stock levels: the {LevelsShown} most urgent of {Figures.Number(published.Count)}";
        var urgent = StockLine.ByUrgency(published).Take(LevelsShown);
        output.Table(StockTables.Levels(title, urgent.Select(line => line.Level)));
        output.Line(CatalogueWords.WhatToOrder(lines));
        output.Line("For every level, add --json or run 'relpipe export stock-levels'.");
        output.Line();
    }

    private async Task PrintAlertsAsync(ResultReader results, CancellationToken cancellation)
    {
        var alerts = await results.UrgentAlertsAsync(AlertFilter.Active, offset: 0, AlertsShown, cancellation);
        if (alerts.Total > AlertsShown)
        {
            var kinds = await results.AlertKindsAsync(cancellation);
            output.Line($"{CatalogueWords.ActiveAlerts(kinds)} The {AlertsShown} most urgent:");
        }
        else if (alerts.Total > 0)
        {
            output.Line("Alerts");
        }

        foreach (var alert in alerts.Items)
        {
            output.Line($"  [{Figures.Name(alert.Severity)}] {alert.Kind}: {alert.Message}");
        }
    }

    private void WarnOfWaiting(long waiting)
    {
        if (waiting > 0)
        {
            var warning =
                $"{waiting} records wait for their vehicle or component to be declared, or for their date; "
                + "--component NAME --scale COUNTER declares a component";
            output.Warnings([warning]);
        }
    }
}
