using ReliabilityPipeline.App.Api;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Dashboard;
using ReliabilityPipeline.App.Pages.Sections;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages;

/// <summary>The dashboard's addresses. Each handler builds a view model and names the page that draws it.</summary>
internal static class DashboardRoutes
{
    public static void MapDashboard(this WebApplication app)
    {
        var pages = app.MapGroup("").ExcludeFromDescription();

        pages.MapGet("/site.css", () => Results.Content(EmbeddedAssets.Styles, "text/css; charset=utf-8"));
        pages.MapGet("/site.js", () => Results.Content(EmbeddedAssets.Script, "text/javascript; charset=utf-8"));

        pages.MapGet("/", OverviewAsync);
        pages.MapGet("/component", ComponentAsync);
        pages.MapGet("/plan", PlanAsync).RequireRateLimiting(Hosting.WebHost.Costly);
        pages.MapPost("/terms", TermsSubmission.HandleAsync).Needs(Scope.Ingest);
        VehiclePages.Map(pages);
        pages.MapGet("/usage", UsageAsync);
        pages.MapGet("/systems", SystemsAsync);
        pages.MapGet("/problems", ProblemsAsync).RequireRateLimiting(Hosting.WebHost.Costly);

        pages.MapGet("/alerts", AlertsAsync);
        pages.MapPost("/alerts/{id:guid}/{action}", ActOnAlertAsync);

        pages.MapGet("/what-if", WhatIfFormAsync);
        pages.MapPost("/what-if", RunWhatIfAsync).Needs(Scope.Read).RequireRateLimiting(Hosting.WebHost.Costly);

        ImportPages.Map(pages);
    }

    private static async Task<IResult> OverviewAsync(
        [AsParameters] StockQuery query,
        [AsParameters] Paging page,
        ResultReader results,
        IConfiguration settings,
        CancellationToken cancellation
    )
    {
        var view = await OverviewView.LoadAsync(results, query, page.From, settings[Settings.Notice], cancellation);
        return HtmlDocument.Of<OverviewPage, OverviewView>(view);
    }

    private static async Task<IResult> ComponentAsync(
        string? name,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await ComponentView.LoadAsync(results, name ?? "", cancellation);
        if (view is null)
        {
            return HtmlDocument.Of<UnknownComponentPage, string>(name ?? "", StatusCodes.Status404NotFound);
        }

        return HtmlDocument.Of<ComponentPage, ComponentView>(view);
    }

    private static async Task<IResult> PlanAsync(HttpRequest request, Store store, CancellationToken cancellation)
    {
        var view = await PlanView.LoadAsync(new PlanForm(request.Query), new PlanReader(store), cancellation);
        return HtmlDocument.Of<PlanPage, PlanView>(view);
    }

    private static async Task<IResult> UsageAsync(ResultReader results, CancellationToken cancellation)
    {
        var fleet = await results.FleetAsync(cancellation);
        return HtmlDocument.Of<UsagePage, UsageView?>(UsageView.Of(fleet));
    }

    private static async Task<IResult> SystemsAsync(ResultReader results, CancellationToken cancellation)
    {
        var systems = await results.SystemsAsync(cancellation);
        return HtmlDocument.Of<SystemsPage, IReadOnlyList<SystemView>>(systems.ConvertAll(SystemView.Of));
    }

    private static async Task<IResult> ProblemsAsync(
        string? component,
        [AsParameters] Paging page,
        ResultReader results,
        FleetReader reader,
        CancellationToken cancellation
    )
    {
        var view = await ProblemsView.LoadAsync(results, reader, NullIfEmpty(component), page.From, cancellation);
        return HtmlDocument.Of<ProblemsPage, ProblemsView?>(view);
    }

    private static async Task<IResult> AlertsAsync(
        string? kind,
        [AsParameters] Paging page,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await AlertsView.LoadAsync(results, NullIfEmpty(kind), page.From, cancellation);
        return HtmlDocument.Of<AlertsPage, AlertsView>(view);
    }

    private static async Task<IResult> ActOnAlertAsync(
        Guid id,
        string action,
        string? kind,
        [AsParameters] Paging page,
        AlertActions actions,
        CancellationToken cancellation
    )
    {
        var pageOfAlerts = Links.Alerts(kind, page.From);
        try
        {
            var isDone = await TryActAsync(id, action, actions, cancellation);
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
        AlertActions actions,
        CancellationToken cancellation
    )
    {
        if (action is not ("accept" or "acknowledge"))
        {
            return false;
        }

        if (action == "accept" && await actions.AcceptAsync(id, cancellation) is null)
        {
            return false;
        }

        return await actions.AcknowledgeAsync(id, null, cancellation) is not null;
    }

    private static async Task<IResult> WhatIfFormAsync(
        string? name,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var view = await WhatIfView.LoadAsync(WhatIfForm.For(name), results, cancellation);
        return HtmlDocument.Of<WhatIfPage, WhatIfView>(view);
    }

    private static async Task<IResult> RunWhatIfAsync(
        HttpRequest request,
        ResultReader results,
        FittedModelsReader knowledge,
        CancellationToken cancellation
    )
    {
        var form = new WhatIfForm(await request.ReadFormAsync(cancellation));
        var view = await WhatIfView.RunAsync(form, results, knowledge, cancellation);
        return HtmlDocument.Of<WhatIfPage, WhatIfView>(view);
    }

    /// <summary>A form sends a blank field as an empty parameter.</summary>
    private static string? NullIfEmpty(string? parameter) => string.IsNullOrEmpty(parameter) ? null : parameter;
}
