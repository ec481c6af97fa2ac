using System.Text.Json;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>
/// The life cycle of alerts: raised once, updated quietly, cleared. Each component's alerts are written by one stage under
/// its fence, so more workers never mean more alerts.
/// </summary>
internal sealed class AlertBook(Store store, PipelineOptions options)
{
    private static readonly TimeSpan LongestHold = TimeSpan.FromHours(1);

    /// <summary>Adds the events. Half-loaded history looks like drift, so while it loads nothing is raised or cleared, and the time to look again is returned.</summary>
    public async Task<DateTime?> ReconcileAsync(
        PipelineDbContext db,
        string component,
        DateTime? asOf,
        IReadOnlyList<AlertCondition> conditions,
        List<(string RoutingKey, PipelineEvent Event)> events,
        CancellationToken cancellation
    )
    {
        var now = store.Now;
        var open = await db
            .Alerts.Where(alert => alert.Component == component && alert.ClearedAt == null)
            .ToListAsync(cancellation);
        var ended = open.Where(alert => !conditions.Any(condition => Matches(alert, condition))).ToList();
        var begun = conditions.Where(condition => !open.Exists(alert => Matches(alert, condition))).ToList();
        foreach (var alert in open.Except(ended))
        {
            Update(alert, conditions.First(condition => Matches(alert, condition)), asOf, now);
        }

        if (ended.Count + begun.Count == 0)
        {
            return null;
        }

        var ledger = await db.Ledger.AsNoTracking().SingleAsync(cancellation);
        if (
            ledger.LastBackfillAt?.AddSeconds(options.BackfillHoldSeconds) is { } calmAt
            && calmAt > now
            && now - ledger.BackfillSince < LongestHold
        )
        {
            return calmAt;
        }

        var version = await db
            .Alerts.Where(alert => alert.Component == component)
            .MaxAsync(alert => (int?)alert.Version, cancellation)
            ?? 0;
        foreach (var alert in ended)
        {
            (alert.ClearedAt, alert.UpdatedAt, alert.AsOf, alert.Version) = (now, now, asOf, ++version);
            events.Add((Topology.AlertCleared, Event(alert)));
        }

        foreach (var condition in begun)
        {
            var severity = condition.Severity.ToString();
            var alert = new StoredAlert
            {
                Id = Guid.CreateVersion7(),
                Component = component,
                Kind = condition.Kind,
                Key = condition.Key,
                Severity = severity,
                SeverityWhenRaised = severity,
                Message = "",
                Evidence = "",
            };
            (alert.RaisedAt, alert.Version) = (now, ++version);
            Update(db.Alerts.Add(alert).Entity, condition, asOf, now);
            events.Add((Topology.AlertRaised, Event(alert)));
        }

        return null;
    }

    private static bool Matches(StoredAlert alert, AlertCondition condition) =>
        alert.Kind == condition.Kind && alert.Key == condition.Key;

    private static void Update(StoredAlert alert, AlertCondition condition, DateTime? asOf, DateTime now)
    {
        if (alert.Message != condition.Message)
        {
            alert.UpdatedAt = now;
        }

        (alert.Severity, alert.Message, alert.Evidence, alert.AsOf) = (
            condition.Severity.ToString(),
            condition.Message,
            PipelineJson.Write(condition.Evidence),
            asOf
        );
    }

    private static AlertEvent Event(StoredAlert alert) =>
        new()
        {
            EventId = Guid.CreateVersion7(),
            AlertId = alert.Id,
            Component = alert.Component,
            Version = alert.Version,
            AsOf = alert.AsOf,
            Kind = alert.Kind,
            Severity = Enum.Parse<Severity>(alert.SeverityWhenRaised),
            Message = alert.Message,
            Evidence = PipelineJson.Read<JsonElement>(alert.Evidence),
            RaisedAt = alert.RaisedAt,
            ClearedAt = alert.ClearedAt,
        };
}
