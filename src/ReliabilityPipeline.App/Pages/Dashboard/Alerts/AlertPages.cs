using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Alerts;

/// <summary>The addresses of the list of alerts, and of the actions on them.</summary>
internal static class AlertPages
{
    public static void Map(RouteGroupBuilder pages)
    {
        pages.MapGet("/alerts", AlertsAsync);
        pages.MapGet("/alerts/{id:guid}", AlertAsync).RequireRateLimiting(RateLimits.Costly);
        pages.MapPost("/alerts/{id:guid}/{action}", ActOnAlertAsync).Needs(Scope.Plan);
    }

    private static async Task<IResult> AlertsAsync(
        string? kind,
        [AsParameters] Paging page,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await AlertsView.LoadAsync(results, FormFields.NullIfEmpty(kind), page.From, cancellation);
        return HtmlDocument.Of<AlertsPage, AlertsView>(view);
    }

    private static async Task<IResult> AlertAsync(
        Guid id,
        [AsParameters] Paging page,
        AlertReader alerts,
        CancellationToken cancellation
    ) =>
        await alerts.FindAsync(id, cancellation) is { } alert
            ? HtmlDocument.Of<AlertPage, AlertPageView>(
                await AlertPageView.LoadAsync(alerts, alert, page.From, cancellation)
            )
            : HtmlDocument.Of<AlertRefusedPage, string>("There is no such alert.", StatusCodes.Status404NotFound);

    /// <param name="from">Set on the alert's own page, which the answer then leads back to.</param>
    private static async Task<IResult> ActOnAlertAsync(
        Guid id,
        string action,
        string? from,
        string? kind,
        [AsParameters] Paging page,
        Actor by,
        AlertActions actions,
        CancellationToken cancellation
    )
    {
        var pageOfAlerts = from is null ? Links.Alerts(kind, page.From) : Links.Alert(id);
        try
        {
            var isDone = await TryActAsync(id, action, by, actions, cancellation);
            InvalidInputException.ThrowUnless(isDone, "There is no such alert.");
            return Results.LocalRedirect(pageOfAlerts);
        }
        catch (InvalidInputException refused)
        {
            return HtmlDocument.Of<AlertRefusedPage, string>(refused.Message, StatusCodes.Status400BadRequest);
        }
    }

    /// <summary>False if the action or the alert is unknown. Accepting an alert also acknowledges it.</summary>
    private static async Task<bool> TryActAsync(
        Guid id,
        string action,
        Actor by,
        AlertActions actions,
        CancellationToken cancellation
    )
    {
        if (action == "undo-accept")
        {
            await actions.UndoAcceptAsync(id, by, cancellation);
            return true;
        }

        if (action is not ("accept" or "acknowledge"))
        {
            return false;
        }

        if (action == "accept" && await actions.AcceptAsync(id, by, cancellation) is null)
        {
            return false;
        }

        return await actions.AcknowledgeAsync(id, by, onBehalfOf: null, cancellation) is not null;
    }
}
