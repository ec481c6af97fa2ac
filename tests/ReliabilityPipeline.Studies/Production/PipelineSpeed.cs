using System.Diagnostics;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>Whole workers on real servers, with the default selection.</summary>
internal static class PipelineSpeed
{
    private const int ReadingsPerSecond = 50;

    /// <summary>Claims on a fleet of 500 vehicles and five components, while readings stream in.</summary>
    public static async Task LatencyAsync(int claims)
    {
        await using var servers = new TestServers();
        await using var live = await LiveFleet.StartAsync(
            servers,
            [
                [],
            ]
        );
        var fleet = Fleet(500, 5, 40_000);
        await live.Workers[0].IdleAsync(await live.LoadAsync(fleet.Records()));
        var odometers = LastReadings(fleet);
        using var stop = new CancellationTokenSource();
        var stream = Task.Run(async () =>
        {
            // Each reading adds a kilometre, so every component's lifetimes keep changing, and all are refitted in the background.
            for (var sent = 0; !stop.IsCancellationRequested; sent += ReadingsPerSecond / 5, await Task.Delay(200))
            {
                await live.Client.PublishAsync(
                    Enumerable
                        .Range(sent, ReadingsPerSecond / 5)
                        .Select(i =>
                            PipelineJson.ToMessage(
                                Later(
                                    odometers[i % odometers.Count],
                                    $"live-{i}",
                                    TimeSpan.FromSeconds(1 + i),
                                    1 + i / odometers.Count
                                )
                            )
                        )
                );
            }
        });
        var seconds = new List<double>();
        var pauses = new SeededRandom(1);
        for (var claim = 0; claim < claims; claim++)
        {
            // Claims come at random, and so meet the background work at any point.
            await Task.Delay(TimeSpan.FromSeconds(4 * pauses.NextDouble()));
            seconds.Add(await live.ClaimAsync($"part-{claim % 5}", claim, fleet.End));
        }

        await stop.CancelAsync();
        await stream;
        double[] sorted = [.. seconds.Order()];
        Markdown.Header("Claims", "Median", "95th percentile", "Slowest");
        Markdown.Row(
            claims,
            $"{seconds.Median():0.0} s",
            $"{Tails.Quantile(sorted, 0.95):0.0} s",
            $"{sorted[^1]:0.0} s"
        );
    }

    /// <summary>
    /// A tenth of the vehicles and then all of them, with 20 components and about 100 records a vehicle. Refits wait until a load ends.
    /// Last comes a new reading for every vehicle, which changes every history and every component at once.
    /// </summary>
    /// <param name="families">The candidates; all by default.</param>
    public static async Task ScaleAsync(int vehicles, string families)
    {
        await using var servers = new TestServers();
        Markdown.Header(
            "Vehicles",
            "Records",
            "Storing",
            "All 20 stock levels",
            "A further claim",
            "A new reading for every vehicle",
            "Worker's peak memory"
        );
        foreach (var size in new[] { vehicles / 10, vehicles })
        {
            await using var live = await LiveFleet.StartAsync(
                servers,
                [
                    $"Pipeline__Families={families}",
                    "Pipeline__QuietSeconds=3",
                    "Pipeline__MaxWaitSeconds=3600",
                    "Pipeline__UrgentWaitSeconds=3600",
                ]
            );
            var (fleet, clock) = (Fleet(size, 20, 70_000) with { Start = Dates.Utc(2012, 1, 1) }, Stopwatch.StartNew());
            var (records, stored) = (await live.LoadAsync(fleet.Records()), clock.Elapsed.TotalSeconds);
            await live.Workers[0].IdleAsync(records, 7200);
            var computed = clock.Elapsed.TotalSeconds - stored;
            var claim = await live.ClaimAsync("part-0", 0, fleet.End);
            var readings = LastReadings(fleet)
                .Select(reading => Later(reading, $"{reading.Id}-next", TimeSpan.FromDays(1), 20))
                .ToList();
            await live.Workers[0].IdleAsync(records, 7200);
            clock.Restart();
            await live.Workers[0].IdleAsync(await live.LoadAsync(readings), 7200);
            Markdown.Row(
                $"{size:N0}",
                $"{records:N0}",
                $"{stored:0} s",
                $"{computed:0} s",
                $"{claim:0} s",
                $"{clock.Elapsed.TotalSeconds:0} s",
                $"{live.Workers[0].Process.PeakMegabytes:N0} MB"
            );
        }
    }

    /// <summary>Each computing worker is held to one core, as two workers with both cores would only share them.</summary>
    public static async Task WorkersAsync(int components)
    {
        await using var servers = new TestServers();
        Markdown.Header(
            "Computing workers, one core each",
            $"From records to {components} stock levels",
            "Refits by each"
        );
        foreach (var count in new[] { 1, 2 })
        {
            await using var live = await LiveFleet.StartAsync(
                servers,
                [
                    ["Pipeline__Roles=ingest,api"],
                    .. Enumerable.Repeat<string[]>(
                        ["Pipeline__Roles=refit,forecast,alert", "DOTNET_PROCESSOR_COUNT=1"],
                        count
                    ),
                ]
            );
            foreach (var (core, worker) in live.Workers.Skip(1).Index())
            {
                await Child.RunAsync([
                    "taskset",
                    "--all-tasks",
                    "--cpu-list",
                    "--pid",
                    $"{core}",
                    $"{worker.Process.Id}",
                ]);
            }

            var clock = Stopwatch.StartNew();
            await live.Workers[0].IdleAsync(await live.LoadAsync(Fleet(500, components, 40_000).Records()), 1800);
            var seconds = clock.Elapsed.TotalSeconds;
            var metrics = await Task.WhenAll(
                live.Workers.Skip(1).Select(worker => worker.Http.GetStringAsync("/metrics"))
            );
            Markdown.Row(
                count,
                $"{seconds:0} s",
                string.Join(
                    " and ",
                    metrics.Select(text =>
                        System
                            .Text.RegularExpressions.Regex.Match(text, "duration_seconds_count.*\"refit\".*?} (\\d+)")
                            .Groups[1]
                            .Value
                    )
                )
            );
        }
    }

    private static List<UsageRecord> LastReadings(SyntheticFleet fleet) =>
        [.. fleet.Records().OfType<UsageRecord>().Where(reading => reading.At == fleet.End)];

    private static UsageRecord Later(UsageRecord reading, string id, TimeSpan after, double kilometres) =>
        reading with
        {
            Id = id,
            At = reading.At + after,
            Counters = reading.Counters!.ToDictionary(
                pair => pair.Key,
                pair => pair.Value + (pair.Key == "km" ? kilometres : 0)
            ),
        };

    private static SyntheticFleet Fleet(int vehicles, int components, double shortestLife) =>
        Messages.Fleet(
            vehicles,
            [.. Enumerable.Range(0, components).Select(i => Messages.Part($"part-{i}", shortestLife * (1 + 0.03 * i)))]
        );
}
