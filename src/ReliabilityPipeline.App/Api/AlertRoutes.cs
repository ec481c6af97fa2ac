using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Alerting;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

/// <summary>The routes that list alerts and act on them.</summary>
internal static class AlertRoutes
{
    private const string NoSuchAlert = "There is no such alert.";

    public static void Map(RouteGroupBuilder alerts)
    {
        alerts.MapGet("", ListAsync).WithSummary("Alerts: active ones first, or by urgency.");
        alerts
            .MapPost("/{id:guid}/acknowledge", AcknowledgeAsync)
            .Needs(Scope.Plan)
            .WithSummary("Marks an alert as seen.");
        alerts
            .MapPost("/{id:guid}/accept", AcceptAsync)
            .Needs(Scope.Plan)
            .WithSummary("Accepts the change as the new baseline.");
        alerts.MapPost("/{id:guid}/undo-accept", UndoAcceptAsync).Needs(Scope.Plan).WithSummary("Takes that back.");
        alerts.MapGet("/{id:guid}", OneAsync).WithSummary("One alert.");

        var behind = alerts.MapGroup("/{id:guid}").RequireRateLimiting(RateLimits.Costly);
        behind
            .MapGet("/claims", ClaimsAsync)
            .WithSummary("The failures behind a rate alert, newest first, with their comments.");
        behind
            .MapGet("/vehicles", VehiclesAsync)
            .WithSummary("The vehicles that still carry a part of its cohort, the likeliest to fail first.");
        behind.MapGet("/vehicles/export", ExportAsync).WithSummary("All those vehicles, as csv or xlsx.");
    }

    private static Task<Page<AlertView>> ListAsync(
        [AsParameters] Paging page,
        [AsParameters] AlertFilter filter,
        string? sort,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        InvalidInputException.ThrowUnless(
            filter.State is null or "open" or "acknowledged" or "cleared" or "active",
            "state must be open, acknowledged, cleared or active"
        );
        InvalidInputException.ThrowUnless(
            filter.Audience is null or AlertFilter.Planner or AlertFilter.Engineer,
            "audience must be planner or engineer, or left out"
        );
        InvalidInputException.ThrowUnless(sort is null or "urgency", "sort must be urgency, or left out");

        return sort is null
            ? results.AlertsAsync(filter, page.From, page.Count, cancellation)
            : results.UrgentAlertsAsync(filter, page.From, page.Count, cancellation);
    }

    private static async Task<Results<Ok<AlertView>, ProblemHttpResult>> AcknowledgeAsync(
        Guid id,
        string? by,
        Actor actor,
        AlertActions actions,
        CancellationToken cancellation
    ) => Found(await actions.AcknowledgeAsync(id, actor, onBehalfOf: by, cancellation), NoSuchAlert);

    private static async Task<Results<Ok<BaselineRecord>, ProblemHttpResult>> AcceptAsync(
        Guid id,
        Actor actor,
        AlertActions actions,
        CancellationToken cancellation
    ) => Found(await actions.AcceptAsync(id, actor, cancellation), NoSuchAlert);

    private static async Task<Results<Ok<BaselineRecord>, ProblemHttpResult>> UndoAcceptAsync(
        Guid id,
        Actor actor,
        AlertActions actions,
        CancellationToken cancellation
    ) => Found(await actions.UndoAcceptAsync(id, actor, cancellation), "No such alert is accepted.");

    private static async Task<Results<Ok<AlertView>, ProblemHttpResult>> OneAsync(
        Guid id,
        AlertReader alerts,
        CancellationToken cancellation
    ) => Found(await alerts.FindAsync(id, cancellation), NoSuchAlert);

    private static async Task<Results<Ok<Page<AlertedFailure>>, ProblemHttpResult>> ClaimsAsync(
        Guid id,
        [AsParameters] Paging page,
        AlertReader alerts,
        CancellationToken cancellation
    )
    {
        if (await alerts.FindAsync(id, cancellation) is not { } alert)
        {
            return NotFound(NoSuchAlert);
        }

        var failures = (await alerts.SubjectOfAsync(alert, cancellation))?.Report().Failures ?? [];
        return TypedResults.Ok(await alerts.WithCommentsAsync(failures, page.From, page.Count, cancellation));
    }

    private static async Task<Results<Ok<Page<VehicleAtRisk>>, ProblemHttpResult>> VehiclesAsync(
        Guid id,
        [AsParameters] Paging page,
        AlertReader alerts,
        CancellationToken cancellation
    ) => Found((await AllVehiclesAsync(id, alerts, cancellation))?.ToPage(page.From, page.Count), NoSuchAlert);

    private static async Task<Results<FileContentHttpResult, ProblemHttpResult>> ExportAsync(
        Guid id,
        string? format,
        AlertReader alerts,
        CancellationToken cancellation
    )
    {
        var kind = PlanExport.FormatOf(format ?? "csv");
        if (await AllVehiclesAsync(id, alerts, cancellation) is not { } vehicles)
        {
            return NotFound(NoSuchAlert);
        }

        return TypedResults.File(
            PlanExport.Write(vehicles, kind),
            PlanExport.ContentTypeOf(kind),
            $"vehicles-at-risk.{Figures.Name(kind)}"
        );
    }

    /// <summary>Null for an unknown alert.</summary>
    private static async Task<List<VehicleAtRisk>?> AllVehiclesAsync(
        Guid id,
        AlertReader alerts,
        CancellationToken cancellation
    ) =>
        await alerts.FindAsync(id, cancellation) is { } alert
            ? (await alerts.SubjectOfAsync(alert, cancellation))?.Vehicles() ?? []
            : null;
}
