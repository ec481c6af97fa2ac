using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace ReliabilityPipeline.PipelineTests.Alerts;

/// <summary>A request to the path <paramref name="Name"/>, and the status that it was answered with.</summary>
internal sealed record WebhookDelivery(
    string Name,
    int Status,
    string Body,
    Dictionary<string, string> Headers,
    DateTime At
);

/// <summary>
/// A loopback server that keeps what is posted to it. All paths but two accept everything, unless told otherwise.
/// </summary>
internal sealed class WebhookReceiver : IAsyncDisposable
{
    /// <summary>This path answers its first request with 429 and Retry-After.</summary>
    public const string Busy = "busy";

    /// <summary>This path answers 500 until <see cref="Revive"/>.</summary>
    public const string Dead = "dead";

    public const int RetryAfterSeconds = 3;

    private readonly ConcurrentQueue<WebhookDelivery> _deliveries = [];
    private readonly WebApplication _app;
    private volatile bool _isRevived;

    private WebhookReceiver()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(Url);
        _app = builder.Build();
        _app.Run(ReceiveAsync);
    }

    public string Url { get; } = $"http://127.0.0.1:{Child.FreePort()}";

    /// <summary>The status with which to refuse a body, or null to take it. A refusal quotes the request.</summary>
    public Func<string, int?> Refuses { get; set; } = _ => null;

    public IEnumerable<WebhookDelivery> Accepted =>
        _deliveries.Where(delivery => delivery.Status == StatusCodes.Status200OK);

    /// <summary>The settings of a webhook that posts to the path of its name.</summary>
    public string[] Settings(string name, params string[] more) =>
        [
            $"Pipeline__Webhooks__0__Name={name}",
            $"Pipeline__Webhooks__0__Url={Url}/{name}",
            .. more.Select(setting => $"Pipeline__Webhooks__0__{setting}"),
        ];

    public static async Task<WebhookReceiver> StartAsync()
    {
        var receiver = new WebhookReceiver();
        await receiver._app.StartAsync(Stop);
        return receiver;
    }

    public void Revive() => _isRevived = true;

    public bool HasAccepted(string name) => Accepted.Any(delivery => delivery.Name == name);

    public WebhookDelivery First(string name, int status = StatusCodes.Status200OK) =>
        _deliveries.First(delivery => delivery.Name == name && delivery.Status == status);

    public ValueTask DisposeAsync() => _app.DisposeAsync();

    private async Task ReceiveAsync(HttpContext context)
    {
        var name = context.Request.Path.Value![1..];
        var body = await new StreamReader(context.Request.Body).ReadToEndAsync();
        var refusal = Refuses(body);
        var status = refusal ?? StatusFor(name);
        context.Response.StatusCode = status;
        if (status == StatusCodes.Status429TooManyRequests)
        {
            context.Response.Headers.RetryAfter = $"{RetryAfterSeconds}";
        }

        var headers = context.Request.Headers.ToDictionary(header => header.Key, header => header.Value.ToString());
        _deliveries.Enqueue(new WebhookDelivery(name, status, body, headers, DateTime.UtcNow));
        if (refusal is not null)
        {
            await context.Response.WriteAsync($"not wanted\nfrom {context.Request.Headers.Authorization}");
        }
    }

    private int StatusFor(string name) =>
        name switch
        {
            Dead when !_isRevived => StatusCodes.Status500InternalServerError,
            Busy when _deliveries.All(earlier => earlier.Name != Busy) => StatusCodes.Status429TooManyRequests,
            _ => StatusCodes.Status200OK,
        };
}
