using System.Net;

namespace ReliabilityPipeline.Worker.Webhooks;

/// <summary>A post that was not accepted. Its message holds no secret, and is shown to operators.</summary>
internal sealed class WebhookFailure(string message) : Exception(message)
{
    /// <summary>These speak of the receiver, its address or our credentials, so every event would meet them.</summary>
    private static readonly HttpStatusCode[] AboutTheReceiver =
    [
        HttpStatusCode.Unauthorized,
        HttpStatusCode.Forbidden,
        HttpStatusCode.NotFound,
        HttpStatusCode.MethodNotAllowed,
        HttpStatusCode.ProxyAuthenticationRequired,
        HttpStatusCode.RequestTimeout,
        HttpStatusCode.TooManyRequests,
    ];

    /// <summary>Null if the receiver did not answer.</summary>
    public HttpStatusCode? Status { get; init; }

    /// <summary>How long the receiver is to be left alone, if that is known.</summary>
    public TimeSpan? Pause { get; init; }

    /// <summary>The receiver works, and sending this event again would change nothing.</summary>
    public bool RefusesEvent =>
        Status is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError
        && Pause is null
        && !AboutTheReceiver.Contains(Status.Value);
}
