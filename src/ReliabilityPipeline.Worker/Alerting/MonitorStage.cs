using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Alerting;

/// <param name="Waiting">Records that wait for their vehicle, their component or their time.</param>
public sealed record FleetDocument(
    DateTime? AsOf,
    int Vehicles,
    int Waiting,
    int SetAside,
    IReadOnlyList<UsageProfile> Profiles
);

/// <summary>Watches what belongs to no one component: the usage mix and the feed.</summary>
internal sealed class MonitorStage(Store store, FleetReader reader, PipelineOptions options) : IStage
{
    private const int FewestRejects = 20,
        RejectsJump = 5,
        UsualHours = 7 * 24;

    public string Name => Stages.Monitor;

    public async Task<Outcome> RunAsync(Claim claim, CancellationToken cancellation)
    {
        var source = await reader.LatestAsync(cancellation);
        var (fleet, now) = (source.Fleet, store.Now);
        DateTime hourAgo = now.AddHours(-1),
            weekAgo = hourAgo.AddHours(-UsualHours);
        var (lastRecordAt, recent, earlier) = await store.ReadAsync(
            async db =>
                (
                    await db.Ledger.Select(ledger => ledger.LastRecordAt).SingleAsync(cancellation),
                    await db.Rejects.CountAsync(reject => reject.ReceivedAt > hourAgo, cancellation),
                    await db.Rejects.CountAsync(
                        reject => reject.ReceivedAt > weekAgo && reject.ReceivedAt <= hourAgo,
                        cancellation
                    )
                ),
            cancellation
        );
        var silentAt = options.SilentFeedHours > 0 ? lastRecordAt?.AddHours(options.SilentFeedHours) : null;
        var rejects = RejectsJumped(recent, (double)earlier / UsualHours);
        AlertCondition?[] conditions =
        [
            UsageAlerts.MixShifted(fleet),
            silentAt <= now ? FeedSilent(lastRecordAt!.Value) : null,
            rejects,
        ];
        var outcome = new Outcome
        {
            Alerts = (AlertEvent.FleetComponent, fleet.AsOf, [.. conditions.OfType<AlertCondition>()]),
            RevisitAt = new[]
            {
                silentAt > now ? silentAt : null,
                rejects is null ? null : now.AddMinutes(5),
                fleet.ValidUntil,
            }.Min(),
        };
        var document = new FleetDocument(
            fleet.AsOf,
            fleet.Vehicles.Count,
            fleet.Findings.Count(finding => finding.Kind == FindingKind.Waiting),
            fleet.Findings.Count(finding => finding.Kind == FindingKind.SetAside),
            fleet.Profiles.Profiles
        );
        outcome.AddIfChanged(
            ResultKinds.Fleet,
            Stages.Everything,
            await store.ResultAsync(ResultKinds.Fleet, Stages.Everything, cancellation),
            source,
            document
        );
        return outcome;
    }

    private static AlertCondition? RejectsJumped(int lastHour, double usualPerHour) =>
        lastHour < Math.Max(FewestRejects, RejectsJump * usualPerHour)
            ? null
            : new AlertCondition(
                AlertKinds.RejectsJumped,
                Severity.Warning,
                $"{lastHour} records were rejected in the last hour, against {usualPerHour:0.#} an hour in the week before; any failures among them are missing from the stock levels.",
                new { Observed = lastHour, Expected = usualPerHour }
            );

    private AlertCondition FeedSilent(DateTime lastRecordAt) =>
        new(
            AlertKinds.FeedSilent,
            Severity.Warning,
            $"No new record has arrived since {lastRecordAt:yyyy-MM-dd HH:mm} UTC, which is over {options.SilentFeedHours:0.####} hours; the stock levels are going stale.",
            new { LastRecordAt = lastRecordAt, LimitHours = options.SilentFeedHours }
        );
}
