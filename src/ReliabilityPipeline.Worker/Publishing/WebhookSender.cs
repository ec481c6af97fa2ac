using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using Polly.Timeout;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>
/// Posts events to one receiver. Polly rides out short faults; longer ones go back to the outbox, which waits durably.
/// </summary>
internal sealed class WebhookSender(WebhookOptions options, TimeProvider clock) : IDisposable
{
    private static readonly TimeSpan Break = TimeSpan.FromSeconds(15),
        LongestRetryAfter = TimeSpan.FromHours(24);

    // A redirect would turn the POST into a GET that succeeds without delivering anything.
    private readonly HttpClient _client = new(
        new SocketsHttpHandler { AllowAutoRedirect = false, PooledConnectionLifetime = TimeSpan.FromMinutes(5) }
    )
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private readonly ResiliencePipeline _resilience = new ResiliencePipelineBuilder()
        .AddRetry(
            new RetryStrategyOptions
            {
                ShouldHandle = Faults(),
                MaxRetryAttempts = 2,
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                Delay = TimeSpan.FromMilliseconds(300),
            }
        )
        .AddCircuitBreaker(
            new CircuitBreakerStrategyOptions
            {
                ShouldHandle = Faults(),
                MinimumThroughput = 8,
                FailureRatio = 0.9,
                SamplingDuration = TimeSpan.FromMinutes(2),
                BreakDuration = Break,
            }
        )
        .AddTimeout(TimeSpan.FromSeconds(options.TimeoutSeconds))
        .Build();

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

    private static PredicateBuilder<object> Faults() =>
        new PredicateBuilder().Handle<HttpRequestException>().Handle<TimeoutRejectedException>();

    private async ValueTask PostAsync(OutboxMessage message, CancellationToken cancellation)
    {
        var (body, sentAt) = (Body(message), clock.GetUtcNow());
        var timestamp = sentAt.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        using var request = new HttpRequestMessage(HttpMethod.Post, options.Url)
        {
            Content = new StringContent(body, Encoding.UTF8, "application/json"),
            Headers =
            {
                { "webhook-id", message.EventId.ToString() },
                { "webhook-timestamp", timestamp },
                { "webhook-event", message.RoutingKey },
            },
        };
        if (options.Secret is { Length: > 0 } secret)
        {
            var key = secret.StartsWith("whsec_", StringComparison.Ordinal)
                ? Convert.FromBase64String(secret[6..])
                : Encoding.UTF8.GetBytes(secret);
            request.Headers.Add(
                "webhook-signature",
                "v1,"
                    + Convert.ToBase64String(
                        HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{message.EventId}.{timestamp}.{body}"))
                    )
            );
        }

        using var response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
        if (
            !response.IsSuccessStatusCode
            && (response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - sentAt) is { Ticks: > 0 } wait
        )
        {
            throw new RetryLaterException(
                $"the receiver answered {(int)response.StatusCode} and asked for a pause",
                wait < LongestRetryAfter ? wait : LongestRetryAfter
            );
        }

        if (!response.IsSuccessStatusCode)
        {
            throw new HttpRequestException($"the receiver answered {(int)response.StatusCode}");
        }
    }

    private string Body(OutboxMessage message)
    {
        if (options.Format == WebhookFormat.Json)
        {
            return message.Payload;
        }

        var alert = PipelineJson.Read<AlertEvent>(message.Payload);
        var severity = alert.Severity.ToString().ToLowerInvariant();
        if (options.Format == WebhookFormat.Slack)
        {
            // Slack reads &, < and > as control characters; left alone, a part's name could mention a whole channel.
            var text = $"[{(alert.ClearedAt is null ? severity : "cleared")}] {alert.Message}"
                .Replace("&", "&amp;", StringComparison.Ordinal)
                .Replace("<", "&lt;", StringComparison.Ordinal)
                .Replace(">", "&gt;", StringComparison.Ordinal);
            return PipelineJson.Write(new { Text = text, Mrkdwn = false });
        }

        // Alertmanager resolves an alert that has no end after a few minutes, unless it is sent again and again.
        var labels = new Dictionary<string, string>
        {
            ["alertname"] = $"relpipe_{alert.Kind.Replace('-', '_')}",
            ["component"] = alert.Component,
            ["severity"] = severity,
            ["alert_id"] = alert.AlertId.ToString(),
        };
        return PipelineJson.Write(
            new[]
            {
                new
                {
                    Labels = labels,
                    Annotations = new { Summary = alert.Message },
                    StartsAt = alert.RaisedAt,
                    EndsAt = alert.ClearedAt ?? alert.RaisedAt.AddYears(10),
                },
            }
        );
    }
}
