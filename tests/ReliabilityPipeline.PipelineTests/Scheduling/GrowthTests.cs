using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.PipelineTests.Scheduling;

/// <summary>A catalogue that is large enough for pooled vehicles, checkpoints and learnt priors.</summary>
public sealed class GrowthTests
{
    private const int Vehicles = 1100;
    private const int Components = 14;

    private static readonly DateTime End = Dates.Utc(2024, 1, 1);

    /// <summary>From about a hundred failures down to a handful.</summary>
    private static readonly FieldRecord[] Records =
    [
        .. Messages
            .Fleet(Vehicles, [.. Enumerable.Range(0, Components).Select(n => Part($"part-{n}", 70_000 + 20_000 * n))])
            .Records(),
    ];

    [Fact]
    public async Task A_store_that_grew_in_steps_has_the_results_of_one_loaded_at_once()
    {
        var daysBeforeTheEnd = new[] { 200, 45, 10, 0 };
        var lateClaims = Records.OfType<WarrantyRecord>().Where((_, index) => index % 40 == 0).ToList();
        int StepOf(FieldRecord record) =>
            record is VehicleEventRecord dated
                ? Array.FindIndex(daysBeforeTheEnd, days => dated.At <= End.AddDays(-days))
                : 0;

        await using var grown = await EmbeddedAsync();
        foreach (var step in Records.Except(lateClaims).GroupBy(StepOf).OrderBy(step => step.Key))
        {
            await grown.SendAsync(step.Select(Text));
        }

        foreach (var claims in lateClaims.Chunk(5))
        {
            await grown.SendAsync(claims.Select(Text));
        }

        // Last comes a live feed, whose day stays open.
        var readings = Records
            .OfType<UsageRecord>()
            .Where(reading => reading.At == End)
            .Take(4)
            .Select(OnOpenDay)
            .ToList();
        var atWorkshop = readings[2];
        var claim = Make.Claim(atWorkshop.Vehicle, "part-5", $"{atWorkshop.At:s}", atWorkshop.Counters!["km"]);
        FieldRecord[] live = [readings[0], readings[1], claim with { Id = "live" }, readings[3]];
        var levels = new List<Dictionary<string, string>>();
        foreach (var record in live)
        {
            await grown.SendAsync(record);
            var items = await grown.ItemsAsync("stock-levels");
            levels.Add(items.ToDictionary(level => level.Text("component"), level => level.GetRawText()));
        }

        // Another process shares no cache with the first worker, and hashes its strings differently.
        using var loaded = await OwnProcessAsync();
        await loaded.SendAsync(Records.Concat(live).Select(Text).Shuffled(seed: 1));

        Assert.Equal(await loaded.ResultsAsync(), await grown.ResultsAsync());
        Assert.Empty(Changed(levels[0], levels[1]));
        Assert.Equal(["part-5"], Changed(levels[1], levels[3]));
    }

    [Fact]
    public async Task Readings_update_the_forecasts_and_a_claim_refits_its_own_component()
    {
        await using var worker = await EmbeddedAsync();
        await worker.SendAsync(Records.Select(Text));
        var first = await VersionsAsync(worker, "modelVersion");

        await worker.SendAsync(Make.Claim("V000003", "part-5", "2023-12-20") with { Id = "new" });
        var afterTheClaim = await VersionsAsync(worker, "modelVersion");
        var forecasts = await VersionsAsync(worker, "forecastVersion");

        var lastReadings = Records.OfType<UsageRecord>().Where(reading => reading.At == End);
        await worker.SendAsync(lastReadings.Select(NextDaysReading).Select(Text));

        Assert.Equal(["part-5"], Changed(first, afterTheClaim));
        Assert.Equal(Components, Changed(forecasts, await VersionsAsync(worker, "forecastVersion")).Length);

        // One component in 28 passes its checkpoint on any day.
        Assert.InRange(Changed(afterTheClaim, await VersionsAsync(worker, "modelVersion")).Length, 0, 2);
    }

    private static UsageRecord OnOpenDay(UsageRecord last, int turn) =>
        NextDaysReading(last) with
        {
            At = End.AddHours(30 + turn),
        };

    private static UsageRecord NextDaysReading(UsageRecord last) =>
        Make.Reading(last.Vehicle, $"{End.AddDays(1):s}", last.Counters!["km"] + 20) with
        {
            Id = $"{last.Id}-next",
        };

    private static async Task<Dictionary<string, double>> VersionsAsync(ServedWorker worker, string field)
    {
        var levels = await worker.ItemsAsync("stock-levels");
        return levels.ToDictionary(level => level.Text("component"), level => level.Number(field));
    }

    private static string[] Changed<T>(Dictionary<string, T> before, Dictionary<string, T> after) =>
        [.. before.Keys.Where(component => !Equals(before[component], after[component]))];
}
