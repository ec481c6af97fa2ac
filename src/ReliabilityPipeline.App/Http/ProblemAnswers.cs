using Microsoft.AspNetCore.Diagnostics;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Http;

/// <summary>Turns bad input, refusals and a full disk into problem details that name the cause.</summary>
internal sealed class ProblemAnswers : IExceptionHandler
{
    /// <summary>Gives a database that is away some time to come back.</summary>
    private const string RetryAfterSeconds = "5";

    private const string OutOfTime =
        "The request ran out of time: the database may be away, or the computation is too large. "
        + "Records are safe to send again.";

    public static Task WriteTimeoutAsync(HttpContext context)
    {
        context.Response.Headers.RetryAfter = RetryAfterSeconds;
        return Results.Problem(OutOfTime, statusCode: StatusCodes.Status503ServiceUnavailable).ExecuteAsync(context);
    }

    public async ValueTask<bool> TryHandleAsync(
        HttpContext httpContext,
        Exception exception,
        CancellationToken cancellationToken
    )
    {
        int? status = exception switch
        {
            BadHttpRequestException bad => bad.StatusCode,
            InvalidInputException or InvalidDataException => StatusCodes.Status400BadRequest,
            NotAllowedException => StatusCodes.Status403Forbidden,
            StoreUnwritableException => StatusCodes.Status503ServiceUnavailable,
            _ => null,
        };
        if (status is null)
        {
            return false;
        }

        if (status == StatusCodes.Status503ServiceUnavailable)
        {
            httpContext.Response.Headers.RetryAfter = RetryAfterSeconds;
        }

        await Results.Problem(exception.Message, statusCode: status).ExecuteAsync(httpContext);
        return true;
    }
}
