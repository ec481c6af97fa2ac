using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Monitoring;

/// <summary>The fleet as a whole, as the API serves it.</summary>
/// <param name="Waiting">Records that wait for their vehicle, their component or their time.</param>
public sealed record FleetDocument(
    DateTime? AsOf,
    int Vehicles,
    int Waiting,
    int SetAside,
    IReadOnlyList<UsageProfile> Profiles
);

/// <summary>Watches what belongs to no one component: the usage mix and the feed.</summary>
/// <remarks>
/// The fleet and the recent arrivals enter. A <see cref="FleetDocument"/> leaves, with the fleet's own alert
/// conditions.
/// </remarks>
internal sealed class MonitorStage(Store store, FleetReader reader, PipelineOptions options) : IStage
{
    /// <summary>Fewer rejects in an hour are no jump, however clean the feed usually is.</summary>
    private const int FewestRejects = 20;

    /// <summary>An hour with this many times the usual number of rejects is a jump.</summary>
    private const int RejectsJump = 5;

    /// <summary>The usual number is the average of a week, which covers working days and weekends alike.</summary>
    private const int UsualHours = 7 * 24;

    /// <summary>A jump ends with the passing of time, which no record announces, so it is looked at again.</summary>
    private const int RejectsRecheckMinutes = 5;

    public string Name => Stages.Monitor;

    public async Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var fleet = source.Fleet;
        var now = store.Now;
        var feed = await store.ReadAsync(db => ReadFeedAsync(db, now, cancellation), cancellation);

        var silentAt = options.SilentFeedHours > 0 ? feed.LastRecordAt?.AddHours(options.SilentFeedHours) : null;
        var feedSilent = silentAt <= now ? FeedSilent(feed.LastRecordAt!.Value) : null;
        var rejectsJumped = RejectsJumped(feed);
        AlertCondition?[] conditions =
        [
            UsageAlerts.MixShifted(fleet),
            feedSilent,
            .. CoverageAlerts.FeedsBehind(fleet),
            rejectsJumped,
        ];

        var fallsSilentAt = silentAt > now ? silentAt : null;
        DateTime? recheckRejectsAt = rejectsJumped is null ? null : now.AddMinutes(RejectsRecheckMinutes);
        DateTime?[] revisits = [fallsSilentAt, recheckRejectsAt, fleet.ValidUntil];

        var result = new StageResult
        {
            Alerts = new AlertAssessment(
                AlertEvent.FleetComponent,
                fleet.AsOf,
                [.. conditions.OfType<AlertCondition>()]
            ),
            RevisitAt = revisits.Min(),
        };

        var document = Describe(fleet);
        var previous = await store.ResultAsync(ResultKinds.Fleet, Stages.Everything, cancellation);
        result.AddIfChanged(ResultKinds.Fleet, Stages.Everything, previous, source, document);
        return result;
    }

    private static async Task<RecentArrivals> ReadFeedAsync(
        PipelineDbContext db,
        DateTime now,
        CancellationToken cancellation
    )
    {
        var hourAgo = now.AddHours(-1);
        var weekAgo = hourAgo.AddHours(-UsualHours);

        var lastRecordAt = await db.Ledger.Select(ledger => ledger.LastRecordAt).SingleAsync(cancellation);
        var lastHour = await db.Rejects.CountAsync(reject => reject.ReceivedAt > hourAgo, cancellation);
        var weekBefore = await db.Rejects.CountAsync(
            reject => reject.ReceivedAt > weekAgo && reject.ReceivedAt <= hourAgo,
            cancellation
        );
        return new RecentArrivals(lastRecordAt, lastHour, weekBefore);
    }

    private static FleetDocument Describe(FleetSnapshot fleet)
    {
        var waiting = fleet.CountFindings(FindingKind.Waiting);
        var setAside = fleet.CountFindings(FindingKind.SetAside);
        return new FleetDocument(fleet.AsOf, fleet.VehicleCount, waiting, setAside, UsageProfiles.Of(fleet).Profiles);
    }

    private static AlertCondition? RejectsJumped(RecentArrivals feed)
    {
        var lastHour = feed.RejectsLastHour;
        var usualPerHour = (double)feed.RejectsWeekBefore / UsualHours;
        if (lastHour < Math.Max(FewestRejects, RejectsJump * usualPerHour))
        {
            return null;
        }

        var message =
            $"{lastHour} records were rejected in the last hour, "
            + $"against {usualPerHour:0.#} an hour in the week before; "
            + "any failures among them are missing from the stock levels.";
        var evidence = new { Observed = lastHour, Expected = usualPerHour };
        return new AlertCondition(AlertKinds.RejectsJumped, Severity.Warning, message, evidence);
    }

    private AlertCondition FeedSilent(DateTime lastRecordAt)
    {
        var message =
            $"No new record has arrived since {lastRecordAt:yyyy-MM-dd HH:mm} UTC, "
            + $"which is over {options.SilentFeedHours:0.####} hours; the stock levels are going stale.";
        var evidence = new { LastRecordAt = lastRecordAt, LimitHours = options.SilentFeedHours };
        return new AlertCondition(AlertKinds.FeedSilent, Severity.Warning, message, evidence);
    }

    /// <summary>What has arrived lately.</summary>
    private sealed record RecentArrivals(DateTime? LastRecordAt, int RejectsLastHour, int RejectsWeekBefore);
}
