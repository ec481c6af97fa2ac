using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.App.Pages.Dashboard.Overview;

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
    CatalogueView Catalogue,
    IReadOnlyList<AlertCardView> Alerts,
    string? MoreAlerts,
    AimView? Aim
)
{
    /// <summary>The page is about stock. The alerts have a page of their own.</summary>
    private const int AlertsShown = 5;

    internal static async Task<OverviewView> LoadAsync(
        ResultReader results,
        AimAdvisor advisor,
        StockQuery query,
        int offset,
        string? notice,
        CancellationToken cancellation
    )
    {
        // The aim's saving takes a plan of the whole catalogue, which is worked out while the rest is read.
        var aim = Task.Run(() => advisor.StatusAsync(cancellation), cancellation);
        var status = await results.StatusAsync(cancellation);
        var lines = await results.LinesAsync(cancellation);
        var open = await results.UrgentAlertsAsync(
            new AlertFilter("open", Audience: AlertFilter.Planner),
            offset: 0,
            AlertsShown,
            cancellation
        );

        return new OverviewView(
            StateOf(status, hasLevels: lines.Count > 0),
            string.IsNullOrEmpty(notice) ? null : notice,
            FreshnessView.Of(status, results.Now),
            CatalogueView.Of(lines, query, offset),
            AlertCardView.AllOf(open.Items, AlertControls.ButtonsAndLink),
            MoreAlerts: open.Total > AlertsShown ? $"All {Figures.Number(open.Total)} open alerts" : null,
            AimView.Of(await aim)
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

/// <summary>The store's aim or what one would save, and where to go on.</summary>
public sealed record AimView(string Sentence, LinkView Link)
{
    /// <summary>A smaller saving is not worth a line on the front page.</summary>
    private const double LeastSaving = 0.02;

    /// <summary>Null where there is nothing to say.</summary>
    internal static AimView? Of(AimStatus status)
    {
        if (status.Aim is { } aim)
        {
            return new AimView($"The store's aim is {PlanTables.AimOf(aim)}.", new LinkView("Change it", "/plan"));
        }

        if (status.Saving is not { } saving || saving.WithAim > (1 - LeastSaving) * saving.AtServiceLevels)
        {
            return null;
        }

        var service = saving.Aim.Availability is { } share
            ? $"availability of {Figures.Level(share)}"
            : $"fill rate of {Figures.Level(saving.Aim.FillRate!.Value)}";
        var sentence =
            $"These levels are worth {PlanTables.Money(saving.AtServiceLevels, status.Currency)}. "
            + $"An aim for the whole store gives the same {service} for {PlanTables.Money(saving.AtServiceLevels - saving.WithAim, status.Currency)} less.";
        return new AimView(
            sentence,
            new LinkView("See that plan", Links.Plan(PlanRequest.Of(saving.Aim, edits: null)))
        );
    }
}
