using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>While a day's records are coming in, each reaches only the part that it names.</summary>
public class OpenDayTests
{
    private const int Vehicles = 60;
    private const int Parts = 14;
    private const double KmPerDay = 48;
    private const int DaysOfHistory = 400;

    private static readonly DateTime FirstDay = Dates.Utc(2023, 1, 1);
    private static readonly DateTime Midnight = FirstDay.AddDays(DaysOfHistory);

    /// <summary>Readings every 20 days, a failure of part-0 on every vehicle, and one reading to open the day.</summary>
    private static readonly List<FieldRecord> Morning =
    [
        .. Generate(Parts, part => Make.Component($"part-{part}", "km")),
        .. Generate(Vehicles, vehicle => Make.Vehicle($"V{vehicle}", $"{FirstDay:O}")),
        .. Enumerable
            .Range(0, Vehicles)
            .SelectMany(vehicle =>
                Generate(DaysOfHistory / 20, step => Reading(vehicle, FirstDay.AddDays(20 * (step + 1))))
            ),
        .. Generate(Vehicles, vehicle => Claim(vehicle, "part-0", Midnight.AddDays(-1 - 6 * vehicle))),
        Reading(0, Midnight.AddHours(6)),
    ];

    private static readonly FleetSnapshot Before = With();

    [Fact]
    public void A_reading_changes_no_part_but_shows_on_its_vehicle()
    {
        var reading = Reading(1, Midnight.AddHours(9), kmOff: 30);

        var after = With(reading);

        Assert.Empty(Changed(after));
        Assert.Equal(reading.At, after.AsOf);
        Assert.Equal(Midnight, after.AsOfFor("part-0"));
        Assert.Equal(reading.Counters!["km"], VehicleReport.Of(after, vehicle: 1).Counters.Single().Value);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public void A_claim_with_an_odometer_reaches_its_own_part_alone_at_its_true_age(int daysLate)
    {
        var reportedAt = Midnight.AddHours(9);
        var claim = Claim(1, "part-3", reportedAt.AddDays(-daysLate), kmOff: 100) with { ReportedAt = reportedAt };

        var after = With(claim);

        Assert.Equal(["part-3"], Changed(after));
        Assert.Equal(reportedAt, after.AsOfFor("part-3"));
        Assert.Equal(claim.Counters!["km"], after.History("part-3")!.Lifetimes.Rows.Single(row => row.IsExact).Lower);
    }

    [Fact]
    public void The_first_claim_after_the_nights_readings_reaches_its_own_part_alone()
    {
        List<FieldRecord> night =
        [
            .. Morning.Where(record => !(record is UsageRecord { At: var at } && at > Midnight)),
        ];
        var claim = Claim(1, "part-3", Midnight.AddHours(9));

        var before = FleetSnapshot.Of(Make.Numbered(night), Today);
        var after = FleetSnapshot.Of(Make.Numbered([.. night, claim]), Today);

        Assert.Equal(["part-3"], Changed(after, before));
        Assert.Equal(KmPerDay * DaysOfHistory, before.Counter("km")[1].Track!.Values[^1]);
    }

    [Fact]
    public void A_count_reaches_its_own_part_alone()
    {
        var count = Make.Stock("part-5", $"{Midnight.AddHours(9):O}", onHand: 3);

        var after = With(count);

        Assert.Equal(["part-5"], Changed(after));
        Assert.Equal(count.At, after.AsOfFor("part-5"));
    }

    [Fact]
    public void The_next_days_first_record_brings_the_readings_to_every_part()
    {
        var reading = Reading(1, Midnight.AddHours(9), kmOff: 30);

        var after = With(reading, Reading(2, Midnight.AddHours(25)));

        Assert.Equal(Parts, Changed(after).Count);
        Assert.Equal(reading.Counters!["km"], after.Counter("km")[1].Track!.Values[^1]);
    }

    [Fact]
    public void A_complete_record_closes_the_day()
    {
        var reading = Reading(1, Midnight.AddHours(9), kmOff: 30);

        var after = With(reading, Make.Complete($"{reading.At:O}"));

        Assert.Equal(reading.At, after.AsOfFor("part-0"));
        Assert.Equal(reading.Counters!["km"], after.Counter("km")[1].Track!.Values[^1]);
    }

    [Fact]
    public void Readings_that_are_all_a_fleet_has_do_not_wait()
    {
        var unread = Morning.Where(record => record is not UsageRecord);
        var export = Generate(Vehicles, vehicle => Reading(vehicle, Midnight.AddHours(14)));
        var withoutKm = unread.Select(record =>
            record is WarrantyRecord claim ? claim with { Counters = null } : record
        );

        var fleet = FleetSnapshot.Of(Make.Numbered([.. withoutKm, .. export]), Today);

        Near(Vehicles * export[0].Counters!["km"], fleet.History("part-1")!.Lifetimes.Exposure, 1e-9);
    }

    [Fact]
    public void Work_is_carried_on_after_a_reading_and_never_after_a_claim()
    {
        var records = Make.Numbered(Morning);
        var options = new HistoryOptions();
        FleetSnapshot After(params FieldRecord[] later) =>
            FleetSnapshot.Of(Make.Numbered([.. records, .. later]), Today, options);
        var earlier = After();
        var read = After(Reading(1, Midnight.AddHours(9)));
        var claimed = After(Claim(1, "part-3", Midnight.AddHours(9)));

        read.CarryOnFrom(earlier);
        claimed.CarryOnFrom(earlier);

        Assert.Same(earlier.Shared, read.Shared);
        Assert.NotSame(earlier.Shared, claimed.Shared);
    }

    private static UsageRecord Reading(int vehicle, DateTime at, double kmOff = 0) =>
        Make.Reading($"V{vehicle}", $"{at:O}", KmPerDay * (at - FirstDay).TotalDays + kmOff);

    private static WarrantyRecord Claim(int vehicle, string part, DateTime at, double kmOff = 0) =>
        Make.Claim($"V{vehicle}", part, $"{at:O}", KmPerDay * (at - FirstDay).TotalDays + kmOff);

    private static FleetSnapshot With(params FieldRecord[] later) =>
        FleetSnapshot.Of(Make.Numbered([.. Morning, .. later]), Today);

    private static List<string> Changed(FleetSnapshot after, FleetSnapshot? before = null) =>
        [
            .. after.Components.Keys.Where(part =>
                InputDigests.Of(before ?? Before, part) != InputDigests.Of(after, part)
            ),
        ];
}
