using Microsoft.AspNetCore.Http.HttpResults;
using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Worker.Publishing;
using static ReliabilityPipeline.App.Api.RequestsAndAnswers;

namespace ReliabilityPipeline.App.Api;

/// <summary>The number of events that an action dealt with.</summary>
internal sealed record EventCount(int Events);

/// <summary>The routes about where events go, and those that did not get there.</summary>
internal static class DestinationRoutes
{
    private const string NoSuchDestination = "There is no such destination; /api/v1/destinations lists them.";

    public static void Map(RouteGroupBuilder destinations)
    {
        destinations.MapGet("", ListAsync).WithSummary("The broker and the webhooks, and how their events stand.");
        destinations.MapGet("/{name}/refused", RefusedAsync).WithSummary("The events that it refused, and why.");
        destinations.MapPost("/{name}/retry", RetryAsync).WithSummary("Sends the refused events again.");
        destinations.MapDelete("/{name}/refused", DiscardAsync).WithSummary("Deletes the refused events.");
        destinations
            .MapDelete("/{name}", RemoveAsync)
            .WithSummary("Forgets a destination that no worker sends to, with its unsent events.");
    }

    private static async Task<Page<DestinationView>> ListAsync(
        [AsParameters] Paging page,
        Destinations destinations,
        CancellationToken cancellation
    ) => page.PageOrAll(await destinations.ListAsync(cancellation));

    private static async Task<Results<Ok<Page<RefusedEventView>>, ProblemHttpResult>> RefusedAsync(
        string name,
        [AsParameters] Paging page,
        Destinations destinations,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var known = await destinations.ListAsync(cancellation);
        if (known.Find(destination => destination.Name == Unescaped(name)) is not { } wanted)
        {
            return NotFound(NoSuchDestination);
        }

        return TypedResults.Ok(await results.RefusedEventsAsync(wanted.Name, page.From, page.Count, cancellation));
    }

    private static async Task<Results<Ok<EventCount>, ProblemHttpResult>> RetryAsync(
        string name,
        Destinations destinations,
        CancellationToken cancellation
    ) => Counted(await destinations.RetryAsync(Unescaped(name), cancellation));

    private static async Task<Results<Ok<EventCount>, ProblemHttpResult>> DiscardAsync(
        string name,
        Destinations destinations,
        CancellationToken cancellation
    ) => Counted(await destinations.DiscardRefusedAsync(Unescaped(name), cancellation));

    private static async Task<Results<Ok<EventCount>, ProblemHttpResult>> RemoveAsync(
        string name,
        Destinations destinations,
        CancellationToken cancellation
    ) => Counted(await destinations.RemoveAsync(Unescaped(name), cancellation));

    private static Results<Ok<EventCount>, ProblemHttpResult> Counted(int? events) =>
        events is { } count ? TypedResults.Ok(new EventCount(count)) : NotFound(NoSuchDestination);
}
