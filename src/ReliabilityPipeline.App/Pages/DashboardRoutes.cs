using ReliabilityPipeline.App.Api;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Sections;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Observing;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages;

internal static class DashboardRoutes
{
    private const int RowsShown = 50;

    public static void MapDashboard(this WebApplication app)
    {
        var pages = app.MapGroup("").ExcludeFromDescription();
        pages.MapGet("/site.css", () => Results.Content(Asset("site.css").ToString(), "text/css; charset=utf-8"));
        pages.MapGet("/site.js", () => Results.Content(Asset("site.js").ToString(), "text/javascript; charset=utf-8"));
        pages.MapGet("/", OverviewAsync);
        pages.MapGet("/component", ComponentAsync);
        pages.MapGet("/alerts", AlertsAsync);
        pages.MapGet("/problems", ProblemsAsync).RequireRateLimiting(Hosting.WebHost.Costly);
        pages.MapGet("/usage", async (ResultReader results, CancellationToken cancellation) =>
            Layout.Page(
                "/usage",
                "Usage",
                await results.FleetAsync(cancellation) is { Vehicles: > 0 } fleet
                    ? Of(
                        $"""<p class="meta">{Count(fleet.Vehicles, "vehicle")}, as of {Figures.Date(fleet.AsOf)}.</p>{ResultSections.Profiles(fleet)}"""
                    )
                    : Empty(
                        "No vehicles yet",
                        Of(
                            $"""Usage profiles appear once vehicles and their readings are <a href="/upload">uploaded</a>."""
                        )
                    )
            )
        );
        pages.MapGet("/systems", async (ResultReader results, CancellationToken cancellation) =>
            Layout.Page(
                "/systems",
                "Systems",
                await results.SystemsAsync(cancellation) is [_, ..] systems
                    ? Of($"{systems.Select(ResultSections.System)}")
                    : Empty(
                        "No systems yet",
                        Of(
                            $"Send a <code>system</code> record, a diagram of series, parallel and k-out-of-n blocks, to see its mission reliability here."
                        )
                    )
            )
        );
        pages.MapPost("/alerts/{id:guid}/{action}", ActOnAlertAsync);
        pages.MapGet("/what-if", WhatIfPage.FormAsync);
        pages.MapPost("/what-if", WhatIfPage.RunAsync).Needs(Scope.Read).RequireRateLimiting(Hosting.WebHost.Costly);
        pages.MapGet("/upload", () => UploadPage.Form(default));
        pages
            .MapPost("/upload", UploadPage.SubmitAsync)
            .Needs(Scope.Ingest)
            .RequireRateLimiting(Hosting.WebHost.Costly)
            .WithRequestTimeout(TimeSpan.FromMinutes(10));
    }

    private static async Task<IResult> OverviewAsync(
        ResultReader results,
        IConfiguration settings,
        CancellationToken cancellation
    )
    {
        var (status, levels, alerts) = (
            await results.StatusAsync(cancellation),
            await results.LevelsAsync(cancellation),
            (await results.AlertsAsync(new AlertFilter("active"), 0, 1000, cancellation)).Items
        );
        if (status is { Records: 0, Rejects: 0 })
        {
            return Layout.Page(
                "/",
                "What to order",
                Empty(
                    "No records yet",
                    Of(
                        $"""<a href="/upload">Upload a claims file</a>, or send records to <code>/api/v1/records</code>. Stock levels appear here by themselves."""
                    )
                )
            );
        }

        var unseen = alerts
            .Where(alert => alert.AcknowledgedAt is null)
            .OrderByDescending(alert => alert.Severity)
            .ToList();
        return Layout.Page(
            "/",
            "What to order",
            Of(
                $"""
            {If(settings[Settings.Notice] is not (null or ""), Of($"""<p class="meta">{settings[Settings.Notice]}</p>"""))}{Freshness(status, results.Now)}
            {(levels.Count > 0 ? Of($"""<p class="lead">{StockSections.ToOrder(levels)}</p>{StockSections.Board(levels, alerts, withLinks: true)}""")
                : status.Idle ? Empty("No component is declared", Of($"""Records wait until their component is declared. Name it and its scale on the <a href="/upload">upload page</a>."""))
                : Empty("Working on the first results", Of($"This takes a few seconds for each component. The page will update by itself.")))}
            {If(unseen.Count > 0, Of($"<h2>Open alerts</h2>{StockSections.Alerts(unseen.Take(5), withActions: true)}"))}
            {If(unseen.Count > 5, Of($"""<p><a href="/alerts">All {unseen.Count} open alerts</a></p>"""))}
            """
            )
        );
    }

    private static Html Freshness(PipelineStatus status, DateTime now) =>
        Of(
            $"""
            <p class="meta">Data as of {Figures.Date(status.AsOf)}{If(
                status.LastRecordAt is not null,
                Of($" · last record {Ago(status.LastRecordAt ?? now, now)}")
            )} · {(status.Idle ? "up to date" : "updating…")}
            {If(
                status.Rejects + status.Waiting > 0,
                Of(
                    $"""· <a href="/problems">{Count(status.Rejects, "reject")}, {Figures.Number(status.Waiting)} waiting</a>"""
                )
            )}</p>
            {Warnings(
                status.Pending.Where(work => work.Failures > 1).Select(work =>
                    $"The {work.Stage} step{(work.Key == Stages.Everything ? "" : $" of {work.Key}")} keeps failing, so its result is out of date: {work.Error}"
                )
            )}
            """
        );

    private static async Task<IResult> ComponentAsync(
        string? name,
        ResultReader results,
        CancellationToken cancellation
    ) =>
        await ComponentSections.AllAsync(results, name ?? "", withActions: true, cancellation) is { } sections
            ? Layout.Page(
                "",
                name!,
                Of(
                    $"""{Freshness(await results.StatusAsync(cancellation), results.Now)}{sections}<p><a href="{LinkTo("what-if", name!)}">Try a what-if for {name}</a></p>"""
                )
            )
            : Layout.Page(
                "",
                "No such component",
                Empty(
                    $"Nothing is known of “{name}”",
                    Of(
                        $"""It is not declared, or its first model is still being fitted. <a href="/">Back to the overview</a>."""
                    )
                ),
                status: 404
            );

    private static async Task<IResult> AlertsAsync(ResultReader results, CancellationToken cancellation)
    {
        var (active, cleared) = (
            await results.AlertsAsync(new AlertFilter("active"), 0, 1000, cancellation),
            await results.AlertsAsync(new AlertFilter("cleared"), 0, 20, cancellation)
        );
        return Layout.Page(
            "/alerts",
            "Alerts",
            Of(
                $"""
                {(
                    active.Total == 0
                        ? Empty("All quiet", Of($"Parts fail as their models say, and no stock is at risk."))
                        : StockSections.Alerts(
                            active.Items.OrderBy(alert => alert.AcknowledgedAt is not null).ThenByDescending(alert =>
                                alert.Severity
                            ),
                            withActions: true
                        )
                )}
                {If(
                    cleared.Total > 0,
                    Of($"<h2>Recently cleared</h2>{StockSections.Alerts(cleared.Items, withActions: false)}")
                )}
                """
            )
        );
    }

    private static async Task<IResult> ActOnAlertAsync(
        Guid id,
        string action,
        AlertActions actions,
        CancellationToken cancellation
    )
    {
        try
        {
            var isKnown =
                action is "accept" or "acknowledge"
                && (action != "accept" || await actions.AcceptAsync(id, cancellation) is not null)
                && await actions.AcknowledgeAsync(id, null, cancellation) is not null;
            return isKnown
                ? Results.LocalRedirect("/alerts")
                : throw new InvalidInputException("There is no such alert.");
        }
        catch (InvalidInputException refused)
        {
            return Layout.Page("/alerts", "Alerts", Error(refused.Message), isLive: false, status: 400);
        }
    }

    private static async Task<IResult> ProblemsAsync(
        ResultReader results,
        FleetReader reader,
        CancellationToken cancellation
    )
    {
        var (rejects, findings) = (
            await results.RejectsAsync(0, RowsShown, cancellation),
            (await reader.LatestAsync(cancellation)).Fleet.AllFindings().ToList()
        );
        return Layout.Page(
            "/problems",
            "Data problems",
            rejects.Total + findings.Count == 0
                ? Empty("No problems", Of($"Every record was understood and is in use."))
                : Of(
                    $"""
            <p class="lead">{(rejects.Total == 0 ? "Every record could" : $"{Count(rejects.Total, "record")} could not")} be read{(findings.Count == 0 ? "" : $"; {Count(findings.Count, "finding")} below may need a look")}. Nothing is lost.</p>
            {If(rejects.Total > 0, Section("Rejected", Of($"""
                <p>Correct these and send them again.</p>
                {Table(new TextTable($"The newest {rejects.Items.Count}", ["From", "Why", "Record"], rejects.Items.Select(reject => new[] { reject.Source, reject.Reason, string.Concat(reject.Body.EnumerateRunes().Take(200)) })))}
                """)))}
            {If(findings.Count > 0, Section("Findings", Of($"""
                <p>To correct a record, send it again with a higher <code>revision</code>. The whole list is at <a href="/api/v1/findings">/api/v1/findings</a>.</p>
                {Table(new TextTable($"The first {Math.Min(RowsShown, findings.Count)}", ["Record", "Kind", "Finding"], findings.Take(RowsShown).Select(finding =>
                    new[] { $"{finding.Type} {finding.Record}", Figures.Name(finding.Kind).Replace('-', ' '), finding.Message })))}
                """)))}
            """
                )
        );
    }
}
