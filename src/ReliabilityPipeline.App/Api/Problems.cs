using Microsoft.AspNetCore.Diagnostics;

namespace ReliabilityPipeline.App.Api;

/// <summary>Turns bad input into problem details that name the cause.</summary>
internal sealed class Problems : IExceptionHandler
{
    public static Task WriteTimeoutAsync(HttpContext context)
    {
        context.Response.Headers.RetryAfter = "5";
        return Results
            .Problem(
                "The request ran out of time: the database may be away, or the computation is too large. Records are safe to send again.",
                statusCode: 503
            )
            .ExecuteAsync(context);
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

        await Results
            .Problem(exception.Message, statusCode: (exception as BadHttpRequestException)?.StatusCode ?? 400)
            .ExecuteAsync(httpContext);
        return true;
    }
}
