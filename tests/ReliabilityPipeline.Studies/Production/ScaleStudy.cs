using System.Diagnostics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// One worker on real servers takes a fleet with four years of monthly readings, and a catalogue with a long tail.
/// Then comes a new reading for every vehicle, which starts a new day, and last a claim that is newer still.
/// </summary>
internal static class ScaleStudy
{
    private const int VehiclesPerComponent = 50;

    /// <summary>Only ends a hang.</summary>
    private const double IdleLimitSeconds = 7200;

    /// <summary>Refits wait until a load ends, so that none competes with it.</summary>
    private static readonly string[] WaitForLull =
    [
        "Pipeline__QuietSeconds=3",
        "Pipeline__MaxWaitSeconds=3600",
        "Pipeline__UrgentWaitSeconds=3600",
    ];

    /// <param name="families">The candidates; all by default.</param>
    public static async Task RunAsync(int vehicles, string families)
    {
        await using var servers = new TestServers();
        string[] settings = [$"Pipeline__Families={families}", .. WaitForLull];

        Markdown.Header(
            "Vehicles",
            "Components",
            "Records",
            "Storing",
            "All stock levels",
            "A further claim",
            "A new reading for every vehicle",
            "Worker's peak memory"
        );
        await using var live = await LiveFleet.StartAsync(servers, settings);
        await PrintRowAsync(live, vehicles);
    }

    private static async Task PrintRowAsync(LiveFleet live, int vehicles)
    {
        var fleet = Messages.Fleet(vehicles);
        var components = vehicles / VehiclesPerComponent;

        var clock = Stopwatch.StartNew();
        var records = await live.LoadAsync(fleet.Records().Concat(LongTail.Records(fleet, components)));
        var storingSeconds = clock.Elapsed.TotalSeconds;

        await live.ApiWorker.IdleAsync(records, IdleLimitSeconds);
        var computingSeconds = clock.Elapsed.TotalSeconds - storingSeconds;

        var readings = StudyFleets.LastReadings(fleet).ConvertAll(NextDaysReading);
        clock.Restart();
        var recordsWithReadings = await live.LoadAsync(readings);
        await live.ApiWorker.IdleAsync(recordsWithReadings, IdleLimitSeconds);
        var readingsSeconds = clock.Elapsed.TotalSeconds;

        var atWorkshop = StudyFleets.Later(readings[0], "claim", TimeSpan.FromHours(1), kilometres: 10);
        var claimSeconds = await live.ClaimAsync(StudyFleets.ComponentName(components / 10), number: 0, atWorkshop);

        Markdown.Row(
            $"{vehicles:N0}",
            $"{components:N0}",
            $"{records:N0}",
            $"{storingSeconds:0} s",
            $"{computingSeconds:0} s",
            $"{claimSeconds:0.0} s",
            $"{readingsSeconds:0} s",
            $"{live.ApiWorker.Process.PeakMegabytes:N0} MB"
        );
    }

    private static UsageRecord NextDaysReading(UsageRecord reading) =>
        StudyFleets.Later(reading, $"{reading.Id}-next", TimeSpan.FromHours(30), kilometres: 20);
}
