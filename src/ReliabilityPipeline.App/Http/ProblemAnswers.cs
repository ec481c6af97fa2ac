using Microsoft.AspNetCore.Diagnostics;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Http;

/// <summary>Turns bad input into problem details that name the cause.</summary>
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
        if (exception is not (InvalidInputException or BadHttpRequestException or InvalidDataException))
        {
            return false;
        }

        var status = exception is BadHttpRequestException bad ? bad.StatusCode : StatusCodes.Status400BadRequest;
        await Results.Problem(exception.Message, statusCode: status).ExecuteAsync(httpContext);
        return true;
    }
}
