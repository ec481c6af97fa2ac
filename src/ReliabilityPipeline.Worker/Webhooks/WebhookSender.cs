using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Webhooks;

/// <summary>One request to a receiver.</summary>
internal sealed record WebhookPost(Guid Id, string RoutingKey, string Body);

/// <summary>Returns the time on the receiver's clock, if it gave one.</summary>
/// <exception cref="WebhookFailure">The post was not accepted.</exception>
internal delegate Task<DateTime?> SendWebhook(WebhookPost post, CancellationToken cancellation);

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

    // The start of an answer says why an event was refused. More is read than shown, so that no secret is cut in two.
    private const int AnswerBytesRead = 8192;
    private const int AnswerCharactersShown = 300;

    private readonly HttpClient _client = CreateClient();
    private readonly ResiliencePipeline _resilience = CreateResilience();
    private readonly WebhookAddress _address = new(options);

    /// <summary>With quick retries, unless the receiver is taken to be down.</summary>
    public async Task<DateTime?> SendAsync(WebhookPost post, CancellationToken cancellation)
    {
        try
        {
            return await _resilience.ExecuteAsync(async token => await SendOnceAsync(post, token), cancellation);
        }
        catch (BrokenCircuitException broken)
        {
            var cause = broken.InnerException?.Message;
            throw new WebhookFailure($"{cause}, and keeps failing") { Pause = broken.RetryAfter ?? Break };
        }
    }

    public async Task<DateTime?> SendOnceAsync(WebhookPost post, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeSpan.FromSeconds(options.TimeoutSeconds));

        try
        {
            return await PostAsync(post, patience.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new WebhookFailure($"the receiver did not answer within {options.TimeoutSeconds} s");
        }
        catch (Exception fault) when (fault is HttpRequestException or IOException)
        {
            var cause = _address.WithoutSecrets(fault.GetBaseException().Message);
            throw new WebhookFailure($"the receiver could not be reached: {cause}");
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

        // Each attempt has its own limit.
        return new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
    }

    private static ResiliencePipeline CreateResilience()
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
        return new ResiliencePipelineBuilder().AddRetry(retry).AddCircuitBreaker(breaker).Build();
    }

    private static PredicateBuilder<object> Faults() =>
        new PredicateBuilder().Handle<WebhookFailure>(failure => !failure.RefusesEvent && failure.Pause is null);

    private async Task<DateTime?> PostAsync(WebhookPost post, CancellationToken cancellation)
    {
        var sentAt = clock.GetUtcNow();
        using var request = CreateRequest(post, sentAt);
        using var response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (response.IsSuccessStatusCode)
        {
            return response.Headers.Date?.UtcDateTime;
        }

        var answer = $"the receiver answered {(int)response.StatusCode}";
        var retryAfter = response.Headers.RetryAfter;
        var askedPause = retryAfter?.Delta ?? (retryAfter?.Date - sentAt);
        if (askedPause > TimeSpan.Zero)
        {
            var pause = askedPause < LongestRetryAfter ? askedPause.Value : LongestRetryAfter;
            throw new WebhookFailure($"{answer} and asked for a pause") { Status = response.StatusCode, Pause = pause };
        }

        var reason = await ReasonInAsync(response, cancellation);
        throw new WebhookFailure(reason == "" ? answer : $"{answer} ({reason})") { Status = response.StatusCode };
    }

    /// <summary>The start of the answer's body, on one line.</summary>
    private async Task<string> ReasonInAsync(HttpResponseMessage response, CancellationToken cancellation)
    {
        var start = new byte[AnswerBytesRead];
        await using var body = await response.Content.ReadAsStreamAsync(cancellation);
        var length = await body.ReadAtLeastAsync(start, start.Length, throwOnEndOfStream: false, cancellation);

        var text = _address.WithoutSecrets(Encoding.UTF8.GetString(start, 0, length));
        var shown = text.EnumerateRunes().Take(AnswerCharactersShown);
        return string.Concat(shown.Select(letter => Rune.IsControl(letter) ? " " : letter.ToString())).Trim();
    }

    private HttpRequestMessage CreateRequest(WebhookPost post, DateTimeOffset sentAt)
    {
        var timestamp = sentAt.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);

        var request = _address.NewRequest();
        request.Content = new StringContent(post.Body, Encoding.UTF8, "application/json");
        request.Headers.Add("webhook-id", post.Id.ToString());
        request.Headers.Add("webhook-timestamp", timestamp);
        request.Headers.Add("webhook-event", post.RoutingKey);

        if (!string.IsNullOrEmpty(options.Secret))
        {
            var signature = Sign($"{post.Id}.{timestamp}.{post.Body}", options.Secret);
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
