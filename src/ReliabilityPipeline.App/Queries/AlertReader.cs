using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Reads one alert, and works out on request the claims and the vehicles behind it.</summary>
internal sealed class AlertReader(Store store, FleetReader reader)
{
    /// <summary>Null for an unknown one.</summary>
    public async Task<AlertView?> FindAsync(Guid id, CancellationToken cancellation)
    {
        var alert = await store.ReadAsync(
            db => db.Alerts.AsNoTracking().FirstOrDefaultAsync(stored => stored.Id == id, cancellation),
            cancellation
        );
        return alert is null ? null : AlertView.Of(alert);
    }

    public async Task<bool> IsAcceptedAsync(AlertView alert, CancellationToken cancellation) =>
        await AlertActions.AcceptancesAsync(store, alert.Id, cancellation) is not [];

    /// <summary>Null unless it is a rate alert about a component that is still declared.</summary>
    public async Task<AlertSubject?> SubjectOfAsync(AlertView alert, CancellationToken cancellation)
    {
        if (alert.ToRateEvidence() is not { } evidence)
        {
            return null;
        }

        var fleet = (await reader.LatestAsync(cancellation)).Fleet;
        return fleet.PooledHistory(alert.Component) is { } history ? new AlertSubject(history, evidence) : null;
    }

    /// <summary>A page of some failures, with their claims' comments.</summary>
    public async Task<Page<AlertedFailure>> WithCommentsAsync(
        IReadOnlyList<AlertedFailure> failures,
        int offset,
        int limit,
        CancellationToken cancellation
    )
    {
        var page = failures.ToPage(offset, limit);
        var ids = page.Items.Select(failure => failure.Claim).OfType<string>().ToList();
        var bodies = await store.ReadAsync(
            db =>
                db.Records.InForceAt(long.MaxValue)
                    .Where(record => record.Type == WarrantyRecord.TypeName && ids.Contains(record.Id))
                    .Select(record => record.Body)
                    .ToListAsync(cancellation),
            cancellation
        );

        var claims = bodies.Select(RecordQueries.Parse).OfType<WarrantyRecord>().ToLookup(claim => (string?)claim.Id);
        return page with
        {
            Items =
            [
                .. page.Items.Select(failure =>
                    failure with
                    {
                        Comment = claims[failure.Claim].FirstOrDefault()?.Comment,
                    }
                ),
            ],
        };
    }
}

/// <summary>What a rate alert says, and today's history of its component.</summary>
internal sealed record AlertSubject(ComponentHistory History, RateEvidence Evidence)
{
    public CohortReport Report() => CohortReport.Of(History, Evidence);

    public List<VehicleAtRisk> Vehicles() => CohortVehicles.Of(History, Evidence, History.Fleet.EveryVehicle());
}
