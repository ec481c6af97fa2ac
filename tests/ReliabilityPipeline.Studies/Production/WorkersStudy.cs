using System.Diagnostics;
using System.Text.RegularExpressions;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// One computing worker against two, on real servers with the default selection. Each is held to one core, as two
/// workers with both cores would only share them.
/// </summary>
internal static class WorkersStudy
{
    private const int Vehicles = 3000;

    /// <summary>Only ends a hang.</summary>
    private const double IdleLimitSeconds = 1800;

    /// <summary>Finds the number of timed refits among a worker's metrics.</summary>
    private const string RefitCountPattern = "duration_seconds_count.*\"refit\".*?} (\\d+)";

    private static readonly string[] IngestingSettings = ["Pipeline__Roles=ingest,api"];

    private static readonly string[] ComputingSettings =
    [
        "Pipeline__Roles=refit,forecast,alert",
        "DOTNET_PROCESSOR_COUNT=1",
    ];

    public static async Task RunAsync(int components)
    {
        await using var servers = new TestServers();

        Markdown.Header(
            "Computing workers, one core each",
            $"From records to {components} stock levels",
            "Refits by each"
        );
        foreach (var count in new[] { 1, 2 })
        {
            string[][] settings = [IngestingSettings, .. Enumerable.Repeat(ComputingSettings, count)];
            await using var live = await LiveFleet.StartAsync(servers, settings);
            await PrintRowAsync(live, components);
        }
    }

    private static async Task PrintRowAsync(LiveFleet live, int components)
    {
        var computingWorkers = live.Workers.Skip(1).ToList();
        foreach (var (core, worker) in computingWorkers.Index())
        {
            await HoldToCoreAsync(worker, core);
        }

        var clock = Stopwatch.StartNew();
        var fleet = Messages.Fleet(Vehicles);
        var records = await live.LoadAsync(fleet.Records().Concat(LongTail.Records(fleet, components)));
        await live.ApiWorker.IdleAsync(records, IdleLimitSeconds);
        var seconds = clock.Elapsed.TotalSeconds;

        var refits = await Task.WhenAll(computingWorkers.Select(RefitCountAsync));
        Markdown.Row(computingWorkers.Count, $"{seconds:0} s", string.Join(" and ", refits));
    }

    private static async Task HoldToCoreAsync(WorkerProcess worker, int core) =>
        await Child.RunAsync(["taskset", "--all-tasks", "--cpu-list", "--pid", $"{core}", $"{worker.Process.Id}"]);

    private static async Task<string> RefitCountAsync(WorkerProcess worker)
    {
        var metrics = await worker.Http.GetStringAsync("/metrics");
        return Regex.Match(metrics, RefitCountPattern).Groups[1].Value;
    }
}
