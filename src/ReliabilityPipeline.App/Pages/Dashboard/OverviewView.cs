using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Sections;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.App.Pages.Dashboard;

/// <summary>How far a store has come towards its first stock levels.</summary>
public enum OverviewState
{
    NoRecords,
    NoComponents,
    Working,
    Ready,
}

/// <summary>The front page: what to order, and the alerts that nobody has seen.</summary>
/// <param name="MoreAlerts">The words of the link to the open alerts, if some are left out here.</param>
public sealed record OverviewView(
    OverviewState State,
    string? Notice,
    FreshnessView Freshness,
    StockBoardView Board,
    IReadOnlyList<AlertCardView> Alerts,
    string? MoreAlerts
)
{
    /// <summary>The page is about stock. The alerts have a page of their own.</summary>
    private const int AlertsShown = 5;

    internal static async Task<OverviewView> LoadAsync(
        ResultReader results,
        string? notice,
        CancellationToken cancellation
    )
    {
        var status = await results.StatusAsync(cancellation);
        var levels = await results.LevelsAsync(cancellation);
        var alerts = await results.ActiveAlertsAsync(cancellation);

        var open = alerts
            .Where(alert => alert.AcknowledgedAt is null)
            .OrderByDescending(alert => alert.Severity)
            .ToList();

        return new OverviewView(
            StateOf(status, hasLevels: levels.Count > 0),
            string.IsNullOrEmpty(notice) ? null : notice,
            FreshnessView.Of(status, results.Now),
            StockBoardView.Of(levels, alerts, withLinks: true),
            AlertCardView.AllOf(open.Take(AlertsShown), AlertControls.ButtonsAndLink),
            MoreAlerts: open.Count > AlertsShown ? $"All {open.Count} open alerts" : null
        );
    }

    private static OverviewState StateOf(PipelineStatus status, bool hasLevels)
    {
        if (status is { Records: 0, Rejects: 0 })
        {
            return OverviewState.NoRecords;
        }

        if (hasLevels)
        {
            return OverviewState.Ready;
        }

        return status.Idle ? OverviewState.NoComponents : OverviewState.Working;
    }
}
