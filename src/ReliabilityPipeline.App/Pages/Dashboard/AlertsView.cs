using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Sections;

namespace ReliabilityPipeline.App.Pages.Dashboard;

/// <summary>The active alerts, unseen and severe ones first, and the latest that have cleared.</summary>
public sealed record AlertsView(IReadOnlyList<AlertCardView> Active, IReadOnlyList<AlertCardView> Cleared)
{
    /// <summary>Keeps the page short. The API lists more.</summary>
    private const int ClearedShown = 20;

    internal static async Task<AlertsView> LoadAsync(ResultReader results, CancellationToken cancellation)
    {
        var active = await results.ActiveAlertsAsync(cancellation);
        var cleared = await results.AlertsAsync(new AlertFilter("cleared"), offset: 0, ClearedShown, cancellation);

        var byUrgency = active
            .OrderBy(alert => alert.AcknowledgedAt is not null)
            .ThenByDescending(alert => alert.Severity);

        return new AlertsView(
            AlertCardView.AllOf(byUrgency, AlertControls.ButtonsAndLink),
            AlertCardView.AllOf(cleared.Items, AlertControls.None)
        );
    }
}
