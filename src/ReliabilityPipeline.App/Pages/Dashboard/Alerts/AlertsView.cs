using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Dashboard.Alerts;

/// <summary>A page of the active alerts, unseen and severe ones first, and the latest that have cleared.</summary>
/// <param name="Kinds">Links that narrow the page to one kind. Empty without active alerts.</param>
public sealed record AlertsView(
    IReadOnlyList<AlertKindView> Kinds,
    IReadOnlyList<AlertCardView> Active,
    PagerView? Pager,
    IReadOnlyList<AlertCardView> Cleared
)
{
    // These keep the page short. The API lists more.
    private const int ActiveShown = 25;
    private const int ClearedShown = 20;

    /// <param name="kind">Null for all.</param>
    internal static async Task<AlertsView> LoadAsync(
        ResultReader results,
        string? kind,
        int offset,
        CancellationToken cancellation
    )
    {
        var kinds = await results.AlertKindsAsync(cancellation);
        var matching = kinds.Where(count => kind is null || count.Name == kind).Sum(count => count.Count);
        var from = PagerView.Within(offset, ActiveShown, matching);

        var ofKind = AlertFilter.Active with { Kind = kind };
        var active = await results.UrgentAlertsAsync(ofKind, from, ActiveShown, cancellation);
        var cleared = await results.AlertsAsync(ofKind with { State = "cleared" }, 0, ClearedShown, cancellation);

        return new AlertsView(
            KindLinks(kinds, kind),
            AlertCardView.AllOf(active.Items, AlertControls.ButtonsAndLink, Links.AlertsQuery(kind, from)),
            PagerView.Of(active, from, ActiveShown, start => Links.Alerts(kind, start)),
            AlertCardView.AllOf(cleared.Items, AlertControls.ButtonsAndLink)
        );
    }

    private static List<AlertKindView> KindLinks(List<AlertCount> kinds, string? chosen)
    {
        if (kinds.Count == 0)
        {
            return [];
        }

        var all = Link("all", kind: null, kinds.Sum(kind => kind.Count));
        return [all, .. kinds.Select(kind => Link(kind.Name.Replace('-', ' '), kind.Name, kind.Count))];

        AlertKindView Link(string label, string? kind, int count) =>
            new($"{label} ({Figures.Number(count)})", Links.Alerts(kind), kind == chosen ? "true" : null);
    }
}

/// <summary>A link to the active alerts of one kind, or of all.</summary>
/// <param name="Current">Its <c>aria-current</c> attribute. Null leaves it out.</param>
public sealed record AlertKindView(string Text, string Address, string? Current);
