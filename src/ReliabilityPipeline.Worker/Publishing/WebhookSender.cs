using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using Polly.Timeout;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>
/// Posts events to one receiver. Polly rides out short faults; longer ones go back to the outbox, which waits durably.
/// </summary>
internal sealed class WebhookSender(WebhookOptions options, TimeProvider clock) : IDisposable
{
    // Retries within a run are few and quick, because the outbox does the long waiting.
    private const int QuickRetries = 2;
    private static readonly TimeSpan FirstRetryDelay = TimeSpan.FromMilliseconds(300);

    // A receiver that fails nearly every recent attempt is taken to be down, and is left alone for a while.
    private const int FewestAttemptsToBreak = 8;
    private const double FailureRatioToBreak = 0.9;
    private static readonly TimeSpan BreakerWindow = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan Break = TimeSpan.FromSeconds(15);

    /// <summary>A receiver's mistaken Retry-After must not stop its deliveries for good.</summary>
    private static readonly TimeSpan LongestRetryAfter = TimeSpan.FromHours(24);

    /// <summary>Connections are renewed, so that a change of the receiver's address in DNS is noticed.</summary>
    private static readonly TimeSpan ConnectionLifetime = TimeSpan.FromMinutes(5);

    private readonly HttpClient _client = CreateClient();
    private readonly ResiliencePipeline _resilience = CreateResilience(TimeSpan.FromSeconds(options.TimeoutSeconds));

    public async Task SendAsync(OutboxMessage message, CancellationToken cancellation)
    {
        try
        {
            await _resilience.ExecuteAsync(token => PostAsync(message, token), cancellation);
        }
        catch (BrokenCircuitException broken)
        {
            throw new RetryLaterException("the receiver keeps failing", broken.RetryAfter ?? Break);
        }
    }

    public void Dispose() => _client.Dispose();

    private static HttpClient CreateClient()
    {
        // A redirect would turn the POST into a GET that succeeds without delivering anything.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            PooledConnectionLifetime = ConnectionLifetime,
        };

        // Polly times each attempt.
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    private static ResiliencePipeline CreateResilience(TimeSpan timeout)
    {
        var retry = new RetryStrategyOptions
        {
            ShouldHandle = Faults(),
            MaxRetryAttempts = QuickRetries,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = FirstRetryDelay,
        };
        var breaker = new CircuitBreakerStrategyOptions
        {
            ShouldHandle = Faults(),
            MinimumThroughput = FewestAttemptsToBreak,
            FailureRatio = FailureRatioToBreak,
            SamplingDuration = BreakerWindow,
            BreakDuration = Break,
        };
        return new ResiliencePipelineBuilder().AddRetry(retry).AddCircuitBreaker(breaker).AddTimeout(timeout).Build();
    }

    private static PredicateBuilder<object> Faults() =>
        new PredicateBuilder().Handle<HttpRequestException>().Handle<TimeoutRejectedException>();

    private async ValueTask PostAsync(OutboxMessage message, CancellationToken cancellation)
    {
        var sentAt = clock.GetUtcNow();
        using var request = CreateRequest(message, sentAt);
        using var response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (response.IsSuccessStatusCode)
        {
            return;
        }

        var answer = $"the receiver answered {(int)response.StatusCode}";
        var retryAfter = response.Headers.RetryAfter;
        var askedPause = retryAfter?.Delta ?? (retryAfter?.Date - sentAt);
        if (askedPause > TimeSpan.Zero)
        {
            var pause = askedPause < LongestRetryAfter ? askedPause.Value : LongestRetryAfter;
            throw new RetryLaterException($"{answer} and asked for a pause", pause);
        }

        throw new HttpRequestException(answer);
    }

    private HttpRequestMessage CreateRequest(OutboxMessage message, DateTimeOffset sentAt)
    {
        var body = WebhookBody.Of(message.Payload, options.Format);
        var timestamp = sentAt.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);

        var request = new HttpRequestMessage(HttpMethod.Post, options.Url)
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Add("webhook-id", message.EventId.ToString());
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-event", message.RoutingKey);

        if (!string.IsNullOrEmpty(options.Secret))
        {
            var signature = Sign($"{message.EventId}.{timestamp}.{body}", options.Secret);
            request.Headers.Add("webhook-signature", $"v1,{signature}");
        }

        return request;
    }

    private static string Sign(string content, string secret)
    {
        var isBase64 = secret.StartsWith(WebhookOptions.Base64SecretPrefix, StringComparison.Ordinal);
        var key = isBase64
            ? Convert.FromBase64String(secret[WebhookOptions.Base64SecretPrefix.Length..])
            : Encoding.UTF8.GetBytes(secret);

        var hash = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(content));
        return Convert.ToBase64String(hash);
    }
}
