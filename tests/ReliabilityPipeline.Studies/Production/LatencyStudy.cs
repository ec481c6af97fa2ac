using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// The time from a claim to its stock level while readings stream in, for a whole worker on real servers with the
/// default selection.
/// </summary>
internal static class LatencyStudy
{
    private const int Vehicles = 500;
    private const int Components = 5;

    // The readings come in small bursts, which approximate a steady stream.
    private const int ReadingsPerSecond = 50;
    private const int BurstsPerSecond = 5;
    private const int ReadingsPerBurst = ReadingsPerSecond / BurstsPerSecond;

    /// <summary>Claims come after a random pause of up to this, and so meet the background work at any point.</summary>
    private const double MaxPauseSeconds = 4;

    public static async Task RunAsync(int claims)
    {
        string[] defaultSettings = [];
        await using var servers = new TestServers();
        await using var live = await LiveFleet.StartAsync(servers, defaultSettings);

        var fleet = StudyFleets.Create(Vehicles, Components, shortestLife: 40_000);
        var records = await live.LoadAsync(fleet.Records());
        await live.ApiWorker.IdleAsync(records);

        var lastReadings = StudyFleets.LastReadings(fleet);
        using var stop = new CancellationTokenSource();
        var stream = Task.Run(() => StreamReadingsAsync(live.Client, lastReadings[claims..], stop.Token));

        var seconds = await TimeClaimsAsync(live, lastReadings[..claims]);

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

    /// <summary>Each claim is newer than all other records, and carries an odometer.</summary>
    private static async Task<List<double>> TimeClaimsAsync(LiveFleet live, List<UsageRecord> lastReadings)
    {
        var seconds = new List<double>();
        var pauses = new SeededRandom(1);
        foreach (var (claim, last) in lastReadings.Index())
        {
            await Task.Delay(TimeSpan.FromSeconds(MaxPauseSeconds * pauses.NextDouble()));

            var component = StudyFleets.ComponentName(claim % Components);
            var reading = StudyFleets.Later(
                last,
                $"claim-{claim}",
                TimeSpan.FromMinutes(10 * (claim + 1)),
                kilometres: 10
            );
            seconds.Add(await live.ClaimAsync(component, claim, reading));
        }

        return seconds;
    }

    private static async Task StreamReadingsAsync(
        PlainClient client,
        List<UsageRecord> lastReadings,
        CancellationToken stop
    )
    {
        var sent = 0;
        while (!stop.IsCancellationRequested)
        {
            var burst = Enumerable.Range(sent, ReadingsPerBurst).Select(number => ReadingMessage(lastReadings, number));
            await client.PublishAsync(burst);
            sent += ReadingsPerBurst;

            await Task.Delay(1000 / BurstsPerSecond, CancellationToken.None);
        }
    }

    /// <summary>
    /// The vehicles take turns. Each reading adds a kilometre, so every component's lifetimes keep changing, and all
    /// are refitted in the background.
    /// </summary>
    private static byte[] ReadingMessage(List<UsageRecord> lastReadings, int number)
    {
        var last = lastReadings[number % lastReadings.Count];
        var kilometres = 1 + number / lastReadings.Count;

        var reading = StudyFleets.Later(last, $"live-{number}", TimeSpan.FromSeconds(1 + number), kilometres);
        return PipelineJson.ToMessage(reading);
    }
}
