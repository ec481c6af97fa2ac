using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Storage.Snapshots;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>Reading the fleet, as it is and as it was.</summary>
public abstract partial class StoreContract
{
    [Fact]
    public async Task A_new_claim_rereads_only_its_vehicle_and_an_old_batch_can_be_read_as_it_was()
    {
        const string Vehicle = "V000039";
        var itsRecords = Pumps.Count(line => line.Contains(Vehicle, StringComparison.Ordinal));
        await WriteAsync(Pumps);
        var reader = new FleetReader(Store, new HistoryOptions());
        var before = await reader.LatestAsync(Stop);
        var readAtFirst = reader.RecordsRead;

        await WriteAsync(Text(Make.Claim(Vehicle, "pump", "2023-12-20") with { Id = "new" }));
        var after = await reader.LatestAsync(Stop);

        Assert.Equal(PumpLives(before).Failures + 1, PumpLives(after).Failures);
        Assert.Equal(itsRecords + 1, reader.RecordsRead - readAtFirst);

        var asItWas = await reader.AtAsync(before.Batch, Store.Now, Stop);

        Assert.Equal(PumpLives(before).Rows, PumpLives(asItWas).Rows);
        Assert.Equal(2 * itsRecords + 1, reader.RecordsRead - readAtFirst);

        // Looking back leaves the newest fleet as it is.
        var afterLookingBack = await reader.LatestAsync(Stop);

        Assert.Equal(PumpLives(before).Failures + 1, PumpLives(afterLookingBack).Failures);
    }

    [Fact]
    public async Task A_corrected_ledger_rereads_only_its_changes_and_can_be_read_as_it_was()
    {
        var lives = Enumerable.Range(1, 50).Select(time => Make.Life("seal", time) with { Id = $"{time}" }).ToList();
        await WriteAsync([Text(Make.Component("seal") with { Id = "seal" }), .. lives.Select(Text)]);
        var reader = new FleetReader(Store, new HistoryOptions());
        var before = await reader.LatestAsync(Stop);
        var readAtFirst = reader.RecordsRead;

        await WriteAsync(Text(lives[0] with { Time = 101, Revision = 2 }));
        var after = await reader.LatestAsync(Stop);

        Assert.Equal(1, reader.RecordsRead - readAtFirst);
        Assert.Equal(1375, Exposure(after));
        Assert.Equal(1275, Exposure(await reader.AtAsync(before.Batch, Store.Now, Stop)));

        static double Exposure(FleetAt source) => source.Fleet.History("seal")!.Lifetimes.Exposure;
    }

    [Fact]
    public async Task A_claim_dated_in_the_future_counts_from_its_time_and_not_in_the_fleet_of_an_earlier_result()
    {
        var tomorrowsClaim = Make.Claim("V000039", "pump", $"{Store.Now.AddDays(1):s}") with { Id = "early" };

        // Without this, a claim so long after all the other records would pass for a mistyped date.
        var upToThen = Make.Complete($"{tomorrowsClaim.At:s}") with { Id = "complete" };
        await WriteAsync([.. Pumps, Text(tomorrowsClaim), Text(upToThen)]);
        var reader = new FleetReader(Store, new HistoryOptions());

        var today = await reader.LatestAsync(Stop);
        _clock.Shift = TimeSpan.FromDays(2);
        var later = await reader.LatestAsync(Stop);
        var todayAgain = await reader.AtAsync(today.Batch, today.ReadAt, Stop);

        Assert.Equal(PumpClaims, PumpLives(today).Failures);
        Assert.Equal(PumpClaims + 1, PumpLives(later).Failures);
        Assert.Equal(PumpClaims, PumpLives(todayAgain).Failures);
    }
}
