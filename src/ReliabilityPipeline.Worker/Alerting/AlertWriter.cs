using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;

namespace ReliabilityPipeline.Worker.Alerting;

/// <summary>The life cycle of alerts: raised, updated quietly, raised again if it worsens, and cleared.</summary>
/// <remarks>
/// An <see cref="AlertAssessment"/> enters, in the transaction of its run, and an event leaves for each alert that is
/// raised or cleared. Each component's alerts are raised and cleared by one stage under its lease, so more workers
/// never mean more alerts.
/// </remarks>
internal sealed class AlertWriter(Store store, PipelineOptions options)
{
    /// <summary>History that never stops loading must not silence the alerts for ever.</summary>
    private static readonly TimeSpan LongestHold = TimeSpan.FromHours(1);

    /// <summary>An acknowledged alert is open again once its spares have grown by this factor, and by so many.</summary>
    private const double WorseningFactor = 2;

    private const double WorseningSpares = 3;

    /// <summary>
    /// Adds the events. Half-loaded history looks like drift, so while it loads nothing is raised or cleared, and the
    /// time to look again is returned.
    /// </summary>
    public async Task<DateTime?> ReconcileAsync(
        PipelineDbContext db,
        AlertAssessment assessment,
        List<OutgoingEvent> events,
        CancellationToken cancellation
    )
    {
        var (component, asOf, conditions) = assessment;
        var now = store.Now;
        var componentAlerts = db.Alerts.Where(alert => alert.Component == component);
        var open = await componentAlerts.Where(alert => alert.ClearedAt == null).ToListAsync(cancellation);

        var lasting = Pair(open, conditions);
        var worse = lasting.Where(pair => IsWorse(pair.Key, pair.Value)).ToDictionary();
        foreach (var (alert, condition) in lasting.Except(worse))
        {
            Update(alert, condition, assessment, now);
        }

        var ended = open.FindAll(alert => !lasting.ContainsKey(alert));
        var begun = conditions
            .Where(condition => !condition.OnlyKeepsOpen && !lasting.ContainsValue(condition))
            .ToList();
        if (ended.Count + worse.Count + begun.Count == 0)
        {
            return null;
        }

        if (await BackfillHoldAsync(db, now, cancellation) is { } heldUntil)
        {
            return heldUntil;
        }

        var version = await componentAlerts.MaxAsync(alert => (int?)alert.Version, cancellation) ?? 0;
        foreach (var alert in ended)
        {
            version++;
            Clear(alert, version, asOf, now);
            events.Add(new OutgoingEvent(Topology.AlertCleared, ToEvent(alert)));
        }

        foreach (var (alert, condition) in worse)
        {
            version++;
            Update(alert, condition, assessment, now);
            Reopen(alert, version, now);
            events.Add(new OutgoingEvent(Topology.AlertRaised, ToEvent(alert)));
        }

        // A new alert may take the key that another has just given up.
        await db.SaveChangesAsync(cancellation);
        foreach (var condition in begun)
        {
            version++;
            var alert = Raise(condition, assessment, version, now);
            db.Alerts.Add(alert);
            events.Add(new OutgoingEvent(Topology.AlertRaised, ToEvent(alert)));
        }

        return null;
    }

    /// <summary>The time until which alerts wait for old history to stop arriving. Null if they need not.</summary>
    private async Task<DateTime?> BackfillHoldAsync(PipelineDbContext db, DateTime now, CancellationToken cancellation)
    {
        var ledger = await db.Ledger.AsNoTracking().SingleAsync(cancellation);
        var calmAt = ledger.LastBackfillAt?.AddSeconds(options.BackfillHoldSeconds);

        var isLoading = calmAt > now;
        var mayStillHold = now - ledger.BackfillSince < LongestHold;
        return isLoading && mayStillHold ? calmAt : null;
    }

    /// <summary>
    /// Gives each condition the open alert that is about its problem. Where two ranges have grown into one, the older
    /// alert goes on, unless the other has the very key.
    /// </summary>
    private static Dictionary<StoredAlert, AlertCondition> Pair(
        List<StoredAlert> open,
        IReadOnlyList<AlertCondition> conditions
    )
    {
        var candidates =
            from alert in open
            from condition in conditions
            where alert.Kind == condition.Kind && condition.Continues(alert.Key, alert.Evidence)
            orderby alert.Key == condition.Key descending, alert.RaisedAt
            select (alert, condition);

        var pairs = new Dictionary<StoredAlert, AlertCondition>();
        foreach (var (alert, condition) in candidates.Where(pair => !pairs.ContainsValue(pair.condition)))
        {
            pairs.TryAdd(alert, condition);
        }

        return pairs;
    }

    /// <summary>A severity that comes and goes is news only the first time.</summary>
    private static bool IsWorse(StoredAlert alert, AlertCondition condition)
    {
        var isMoreSevere =
            condition.Severity > Enum.Parse<Severity>(alert.Severity)
            && condition.Severity > Enum.Parse<Severity>(alert.SeverityWhenRaised);
        var sparesSeen = alert.SparesAcknowledged;
        var hasGrown =
            condition.Spares >= WorseningFactor * sparesSeen && condition.Spares >= sparesSeen + WorseningSpares;
        return !condition.OnlyKeepsOpen && (isMoreSevere || (hasGrown && condition.Severity > Severity.Info));
    }

    private static void Reopen(StoredAlert alert, int version, DateTime now)
    {
        alert.Version = version;
        alert.ReopenedAt = now;
        alert.SeverityWhenRaised = new[] { alert.Severity, alert.SeverityWhenRaised }.MaxBy(Enum.Parse<Severity>)!;
        alert.AcknowledgedAt = null;
        alert.AcknowledgedBy = null;
        alert.SparesAcknowledged = null;
    }

    private static StoredAlert Raise(AlertCondition condition, AlertAssessment assessment, int version, DateTime now)
    {
        var severity = condition.Severity.ToString();
        var alert = new StoredAlert
        {
            Id = Guid.CreateVersion7(),
            Component = assessment.Component,
            Kind = condition.Kind,
            Key = condition.Key,
            Version = version,
            Severity = severity,
            SeverityWhenRaised = severity,
            Message = "",
            Evidence = "",
            RaisedAt = now,
        };
        Update(alert, condition, assessment, now);
        return alert;
    }

    private static void Update(StoredAlert alert, AlertCondition condition, AlertAssessment assessment, DateTime now)
    {
        if (alert.Message != condition.Message)
        {
            alert.UpdatedAt = now;
        }

        // A mere suspicion does not raise the severity: that would use up the news of it without reopening the alert.
        if (!condition.OnlyKeepsOpen || condition.Severity < Enum.Parse<Severity>(alert.Severity))
        {
            alert.Severity = condition.Severity.ToString();
        }

        alert.Key = condition.Key;
        alert.Message = condition.Message;
        alert.Evidence = PipelineJson.Write(condition.Evidence);
        alert.AsOf = assessment.AsOf;

        // With no price a spare counts as 1, so such parts rank among themselves by number.
        alert.Stake = condition.Spares * (assessment.UnitCost ?? 1);
        alert.Spares = condition.Spares;
        alert.SparesAcknowledged ??= alert.AcknowledgedAt is null ? null : alert.Spares;
    }

    private static void Clear(StoredAlert alert, int version, DateTime? asOf, DateTime now)
    {
        alert.ClearedAt = now;
        alert.UpdatedAt = now;
        alert.AsOf = asOf;
        alert.Version = version;
    }

    private static AlertEvent ToEvent(StoredAlert alert) =>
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
