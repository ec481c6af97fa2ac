using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Picks and orders alerts in the database, since a large catalogue can have thousands.</summary>
internal static class AlertQueries
{
    private static readonly List<string> OfModels = [AlertKinds.FamilyChanged, AlertKinds.NoFit];
    private static readonly List<string> OfFailures = [AlertKinds.FailureRate, AlertKinds.WearRisk, .. OfModels];

    public static IQueryable<StoredAlert> AlertsMatching(this PipelineDbContext db, AlertFilter filter)
    {
        var alerts = InState(db.Alerts.AsNoTracking(), filter.State);
        if (filter.Component is not null)
        {
            alerts = alerts.Where(alert => alert.Component == filter.Component);
        }

        if (filter.Kind is not null)
        {
            alerts = alerts.Where(alert => alert.Kind == filter.Kind);
        }

        return filter.Audience switch
        {
            AlertFilter.Planner => alerts.Where(alert => !OfModels.Contains(alert.Kind)),
            AlertFilter.Engineer => alerts.Where(alert => OfFailures.Contains(alert.Kind)),
            _ => alerts,
        };
    }

    /// <summary>Active ones first, then the newest.</summary>
    public static IQueryable<StoredAlert> ByRecency(this IQueryable<StoredAlert> alerts) =>
        alerts
            .OrderBy(alert => alert.ClearedAt != null)
            .ThenByDescending(alert => alert.RaisedAt)
            .ThenBy(alert => alert.Id);

    /// <summary>Unseen ones first, then the most severe, then those with most at stake, then the newest.</summary>
    public static IQueryable<StoredAlert> ByUrgency(this IQueryable<StoredAlert> alerts) =>
        alerts
            .OrderBy(alert => alert.AcknowledgedAt != null)
            .ThenByDescending(alert => alert.Severity == nameof(Severity.Critical))
            .ThenByDescending(alert => alert.Severity == nameof(Severity.Warning))
            .ThenBy(alert => alert.Stake == null)
            .ThenByDescending(alert => alert.Stake)
            .ThenByDescending(alert => alert.RaisedAt)
            .ThenBy(alert => alert.Id);

    private static IQueryable<StoredAlert> InState(IQueryable<StoredAlert> alerts, string? state) =>
        state switch
        {
            null => alerts,
            "active" => alerts.Where(alert => alert.ClearedAt == null),
            "open" => alerts.Where(alert => alert.ClearedAt == null && alert.AcknowledgedAt == null),
            "acknowledged" => alerts.Where(alert => alert.ClearedAt == null && alert.AcknowledgedAt != null),
            "cleared" => alerts.Where(alert => alert.ClearedAt != null),
            _ => alerts.Where(_ => false),
        };
}
