using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics;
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
        InvalidInputException.ThrowUnless(sort is null or "urgency", "sort must be urgency, or left out");

        return sort is null
            ? results.AlertsAsync(filter, page.From, page.Count, cancellation)
            : results.UrgentAlertsAsync(filter, page.From, page.Count, cancellation);
    }

    private static async Task<Results<Ok<AlertView>, ProblemHttpResult>> AcknowledgeAsync(
        Guid id,
        string? by,
        AlertActions actions,
        CancellationToken cancellation
    ) => Found(await actions.AcknowledgeAsync(id, by, cancellation), NoSuchAlert);

    private static async Task<Results<Ok<BaselineRecord>, ProblemHttpResult>> AcceptAsync(
        Guid id,
        AlertActions actions,
        CancellationToken cancellation
    ) => Found(await actions.AcceptAsync(id, cancellation), NoSuchAlert);
}
