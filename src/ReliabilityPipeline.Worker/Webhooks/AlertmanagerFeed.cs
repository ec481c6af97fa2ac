using System.Diagnostics;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Webhooks;

/// <summary>
/// Keeps an Alertmanager in step with our alerts. It holds them only in memory, and judges each by its end time on its
/// own clock. So open alerts are sent again and again with a near end, and all times are put on that clock.
/// </summary>
internal sealed class AlertmanagerFeed(WebhookOptions options, WebhookSender sender, Store store)
{
    /// <summary>As in Prometheus: an open alert outlives three sendings that are missed.</summary>
    private const int ResendsPerLife = 4;

    /// <summary>Bounds the size of a request.</summary>
    private const int AlertsPerPost = 200;

    /// <summary>A Date header gives whole seconds, and may be cached for one more.</summary>
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromSeconds(3);

    /// <summary>Over the tolerance, so that a cleared alert's end has surely passed on the receiver's clock.</summary>
    private static readonly TimeSpan EndMargin = TimeSpan.FromSeconds(5);

    /// <summary>How far the receiver's clock is ahead of ours.</summary>
    private TimeSpan _skew;

    private DateTime _nextResend = DateTime.MinValue;

    private TimeSpan ResendInterval => TimeSpan.FromSeconds(options.ResendSeconds);

    public Task SendAsync(OutboxMessage message, SendWebhook send, CancellationToken cancellation)
    {
        var sent = PipelineJson.Read<AlertEvent>(message.Payload);
        var severity = sent.Severity.ToString();
        var alert = new PostedAlert(sent.AlertId, sent.Kind, sent.Component, severity, sent.Message, sent.RaisedAt)
        {
            ClearedAt = sent.ClearedAt,
        };
        return PostAsync([alert], message.EventId, message.RoutingKey, send, cancellation);
    }

    /// <summary>Returns when the open alerts are next to be sent, or null if there are none.</summary>
    public async Task<DateTime?> ResendIfDueAsync(CancellationToken cancellation)
    {
        if (!options.RoutingKeys.Contains(Topology.AlertRaised))
        {
            return null;
        }

        if (store.Now < _nextResend)
        {
            return _nextResend;
        }

        var open = await store.ReadAsync(db => OpenAlerts(db).ToListAsync(cancellation), cancellation);
        foreach (var some in open.Chunk(AlertsPerPost))
        {
            await PostAsync(some, Guid.CreateVersion7(), Topology.AlertRaised, sender.SendAsync, cancellation);
        }

        _nextResend = store.Now + ResendInterval;
        return open.Count == 0 ? null : _nextResend;
    }

    /// <summary>The labels name an alert, so they keep the severity with which it was raised.</summary>
    private static IQueryable<PostedAlert> OpenAlerts(PipelineDbContext db) =>
        db
            .Alerts.Where(alert => alert.ClearedAt == null)
            .Select(alert => new PostedAlert(
                alert.Id,
                alert.Kind,
                alert.Component,
                alert.SeverityWhenRaised,
                alert.Message,
                alert.RaisedAt
            ));

    private static DateTime Earlier(DateTime one, DateTime other) => one < other ? one : other;

    /// <summary>If the answer shows that the receiver's clock is not where we took it to be, posts once more.</summary>
    private async Task PostAsync(
        PostedAlert[] alerts,
        Guid id,
        string routingKey,
        SendWebhook send,
        CancellationToken cancellation
    )
    {
        var assumedTime = store.Now + _skew;
        var started = Stopwatch.GetTimestamp();
        if (await send(Post(), cancellation) is not { } theirTime)
        {
            return;
        }

        var error = theirTime - assumedTime;
        if (error < -ClockTolerance || error > ClockTolerance + Stopwatch.GetElapsedTime(started))
        {
            _skew = theirTime - store.Now;
            await send(Post(), cancellation);
        }

        WebhookPost Post() => new(id, routingKey, PipelineJson.Write(alerts.Select(EntryOf)));
    }

    private object EntryOf(PostedAlert alert)
    {
        var theirTime = store.Now + _skew;
        var endsAt = alert.ClearedAt is { } clearedAt
            ? Earlier(clearedAt + _skew, theirTime - EndMargin)
            : theirTime + (ResendInterval * ResendsPerLife);

        var labels = new Dictionary<string, string>
        {
            ["alertname"] = $"relpipe_{alert.Kind.Replace('-', '_')}",
            ["component"] = alert.Component,
            ["severity"] = alert.Severity.ToLowerInvariant(),
            ["alert_id"] = alert.Id.ToString(),
        };
        return new
        {
            Labels = labels,
            Annotations = new { Summary = alert.Message },
            StartsAt = Earlier(alert.RaisedAt + _skew, Earlier(theirTime, endsAt)),
            EndsAt = endsAt,
        };
    }

    /// <summary>What Alertmanager is told of an alert, whether it comes from an event or from the store.</summary>
    private sealed record PostedAlert(
        Guid Id,
        string Kind,
        string Component,
        string Severity,
        string Message,
        DateTime RaisedAt
    )
    {
        public DateTime? ClearedAt { get; init; }
    }
}
