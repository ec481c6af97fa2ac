using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Old months of daily readings are thinned, and the odometer still says the same.</summary>
public class SettledMonthTests
{
    private static readonly DateTime FirstDay = Dates.Utc(2021, 1, 1);
    private static readonly DateTime Now = Dates.Utc(2025, 1, 1);
    private static readonly VehicleRecord Bus = Make.Vehicle("bus", $"{FirstDay:O}") with { Id = "bus" };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Every_reading_is_still_met_to_a_tenth_of_its_months_usage(int seed)
    {
        var readings = Daily(days: 1000, seed);

        var track = HistoryOf(KeptRecords.Of([Bus, .. readings], Now)).Tracks["km"];

        Assert.InRange(track.Days.Count, 2 * 31, 250);
        foreach (var month in readings.GroupBy(reading => (reading.At.Year, reading.At.Month)))
        {
            var tolerance = 0.1 * (Km(month.Last()) - Km(month.First())) + 1e-6;
            Assert.All(month, reading =>
                Assert.Equal(Km(reading), track.ValueAt(Days.Of(reading.At), Days.Of(FirstDay), 0), tolerance)
            );
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Records_kept_day_by_day_give_the_history_of_all_at_once(int seed)
    {
        var readings = Daily(days: 200, seed);
        var claim = Make.Claim("bus", "pump", "2021-02-03") with { Id = "claim" };
        var kept = KeptRecords.Of([Bus, claim], Now);

        foreach (var reading in readings)
        {
            kept = KeptRecords.FromBytes(kept.ToBytes(), "bus").With([reading], Now)!;
        }

        var atOnce = KeptRecords.Of([claim, .. readings.Shuffled(seed), Bus], Now);
        Assert.True(kept.Thinned > 100);
        Assert.Equal(HistoryOf(atOnce).ToBytes(), HistoryOf(kept).ToBytes());
        Assert.Null(kept.With([Reading(day: 40, km: 0) with { Id = "late" }], Now));
    }

    [Fact]
    public void A_glitch_in_a_settled_month_is_still_found()
    {
        var readings = Daily(days: 200, seed: 1);
        readings[44] = Reading(day: 45, km: 7);

        var finding = Assert.Single(HistoryOf(KeptRecords.Of([Bus, .. readings], Now)).Findings);

        Assert.Equal("day-45", finding.Record);
    }

    [Fact]
    public void Forty_wrong_days_do_not_outvote_a_settled_year()
    {
        var right = Generate(365, day => Reading(day + 1, km: 100 * (day + 1)));
        var wrong = Generate(40, day => Reading(366 + day, km: 5 + day));

        var track = HistoryOf(KeptRecords.Of([Bus, .. right, .. wrong], Now)).Tracks["km"];

        Assert.Equal(36_500, track.Values[^1]);
    }

    [Fact]
    public void Settling_a_month_leaves_the_fleet_at_a_checkpoint_as_it_was()
    {
        // The reading of 4 March settles January, and the checkpoint is on 10 February.
        var readings = Daily(days: 62, seed: 1);
        var checkpointDay = Days.Of(Dates.Utc(2021, 2, 10));
        var before = KeptRecords.Of([Bus, .. readings[..^1]], Now);
        var after = KeptRecords.Of([Bus, .. readings], Now);

        Assert.True(before.Thinned == 0 && after.Thinned > 0);
        Assert.Equal(AtCheckpoint(before), AtCheckpoint(after));

        double[] AtCheckpoint(KeptRecords records) =>
            [.. HistoryOf(records).MonthlyTracks["km"].AtCheckpoint(checkpointDay)!.Values];
    }

    private static VehicleHistory HistoryOf(KeptRecords records) => new("bus", records, Now, new HistoryOptions());

    private static double Km(UsageRecord reading) => reading.Counters!["km"];

    private static UsageRecord Reading(int day, double km) =>
        Make.Reading("bus", $"{FirstDay.AddDays(day):O}", km) with
        {
            Id = $"day-{day}",
        };

    /// <summary>Uneven days, and one fortnight in five in the workshop.</summary>
    private static List<UsageRecord> Daily(int days, int seed)
    {
        var random = new Random(seed);
        var readings = new List<UsageRecord>();
        double km = 10;
        for (var day = 1; day <= days; day++)
        {
            km += day / 14 % 5 == 4 ? 0 : random.Next(300);
            readings.Add(Reading(day, km));
        }

        return readings;
    }
}
