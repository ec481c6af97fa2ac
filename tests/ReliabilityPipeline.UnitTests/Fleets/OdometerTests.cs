using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>
/// Counters that reset, stick or do not start at 0. Vehicle A runs 100 km a day and is read every 100 days.
/// </summary>
public class OdometerTests
{
    private static readonly DateTime Delivery = Dates.Utc(2020, 1, 1);

    [Theory]
    [InlineData("10000 20000 30000 4000 14000 24000", 19_000)]
    [InlineData("10000 20000 30000 4000 14000 24000", 55_000)]
    [InlineData("10000 20000 30000 0 10000 20000", 15_000)]
    [InlineData("10000 20000 1000 11000 2000 12000", 7000)]
    [InlineData("10000 20000 30000 40000 21000 31000", 26_000)]
    public void A_counter_is_joined_across_its_resets(string readings, double claimed)
    {
        var history = HistoryOf(readings, Claim(day: 550, claimed));

        Assert.Equal("5000/0/0 55000/1/0", Spelled(history.Lifetimes));
    }

    [Theory]
    [InlineData("10000 20000 30000 40000 50000 60000 5000 15000", 80_536)]
    [InlineData("10000 20000 30000 40000 50000 60000 70000 80000 90000 900", 100_900)]
    public void A_rollover_is_exact(string readings, double total) =>
        Assert.Equal($"{total}/0/0", Spelled(HistoryOf(readings).Lifetimes));

    [Theory]
    [InlineData("10000 2000 30000 40000 50000 60000")]
    [InlineData("10000 20000 3000 13000 50000 60000")]
    [InlineData("25000 20000 30000 40000 50000 60000")]
    [InlineData("10000 20000 55000 65000 50000 60000")]
    [InlineData("10000 20000 30000 40000 50000 60000 700")]
    [InlineData("10000 20000 30000 40000 50000 60000 999999 999999")]
    public void A_glitch_is_no_reset(string readings) =>
        Assert.Equal("60000/0/0", Spelled(HistoryOf(readings).Lifetimes));

    [Fact]
    public void A_reset_at_any_time_loses_little_of_an_uneven_usage()
    {
        var monthlyUsages = Gen.Double[2000, 4000].Array[24];

        ForAll(Gen.Select(monthlyUsages, Gen.Int[4, 20], Gen.Double[0.05, 1]), cases: 200, drawn =>
        {
            var (usages, month, shareAfterReset) = drawn;
            var lost = usages[..(month + 1)].Sum() - shareAfterReset * usages[month];
            var readings = Generate(usages.Length, i =>
                Reading(30 * (i + 1), usages[..(i + 1)].Sum() - (i >= month ? lost : 0))
            );

            var total = HistoryOf("", readings).Lifetimes.OldestAge;

            // Only the month of the reset is unknown, and no month differs from another by more than 2,000.
            Assert.Equal(usages.Sum(), total, tolerance: 2000);
        });
    }

    [Theory]
    [InlineData("10000 20000 20000 20000 20000 20000")]
    [InlineData("1 1 1 1 1 1")]
    public void A_stuck_feed_does_not_outvote_a_claim(string readings)
    {
        var history = HistoryOf(readings, Claim(day: 350, 35_000));

        Assert.Equal("25000/0/0 35000/1/0", Spelled(history.Lifetimes));
        Assert.Contains(HistoryWarnings.Of(history), warning => warning.Contains("stuck", StringComparison.Ordinal));
    }

    [Fact]
    public void A_full_counter_is_stuck_without_any_claim() =>
        Assert.Equal(
            "90000/0/0",
            Spelled(HistoryOf("10000 20000 30000 40000 50000 60000 65535 65535 65535").Lifetimes)
        );

    [Theory]
    [InlineData(20_000)]
    [InlineData(20_100)]
    [InlineData(200_000)]
    public void A_parked_vehicle_is_not_stuck_whatever_slip_its_claim_has(double claimed) =>
        Assert.Equal(
            "20000/1/0",
            Spelled(HistoryOf("10000 20000 20000 20000 20000", Claim(day: 250, claimed)).Lifetimes)
        );

    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(100)]
    public void A_used_vehicle_enters_at_its_mileage(int firstDay)
    {
        var readings = Generate(3, i =>
            Reading(firstDay + (300 - firstDay) * i / 2, 80_000 + 100 * (firstDay + (300 - firstDay) * i / 2))
        );

        var history = HistoryOf("", [.. readings, Claim(day: 250, 105_000)]);

        Assert.Equal("5000/0/0 105000/1/80000", Spelled(history.Lifetimes));
        Near(100, history.Counter[0].Rate, 1e-9);
    }

    [Theory]
    [InlineData(40, "10000 20000 30000")]
    [InlineData(800_000, "10000 20000 30000")]
    [InlineData(0, "24000 27000 30000")]
    public void A_delivery_trip_a_glitch_or_a_busy_start_makes_no_used_vehicle(double onDelivery, string readings) =>
        Assert.Equal("30000/0/0", Spelled(HistoryOf(readings, Reading(day: 0, onDelivery)).Lifetimes));

    [Fact]
    public void An_idle_month_after_the_first_reading_makes_no_used_vehicle() =>
        Assert.Equal("10050/0/0", Spelled(HistoryOf("10000", Reading(day: 130, 10_050)).Lifetimes));

    [Fact]
    public void Intensive_months_make_next_to_no_used_vehicles()
    {
        var records = Messages.Fleet(2000, Messages.Part("pump", scale: 100_000)).Records();

        var fleet = FleetSnapshot.Of(records, Today);

        // About 70 of them start with a month of ten times their usual distance.
        Assert.InRange(fleet.Vehicles.Count(vehicle => vehicle.History.Tracks["km"].StartValue > 0), 0, 2);
    }

    [Fact]
    public void Readings_that_are_set_aside_wholesale_are_a_warning()
    {
        var partlyInMetres = HistoryOf("10000 20000 30000 40000000 50000000 60000000");

        Assert.Contains(
            "50% of the km readings",
            Assert.Single(HistoryWarnings.Of(partlyInMetres)),
            StringComparison.Ordinal
        );
    }

    private static UsageRecord Reading(int day, double km) => Make.Reading("A", $"{Delivery.AddDays(day):O}", km);

    private static WarrantyRecord Claim(int day, double km) =>
        Make.Claim("A", "pump", $"{Delivery.AddDays(day):O}", km);

    private static ComponentHistory HistoryOf(string readings, params FieldRecord[] others)
    {
        var values = readings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse);
        var reports = values.Select((km, index) => Reading(100 * (index + 1), km));
        return History(
            RecordsOf([Make.Component("pump", "km"), Make.Vehicle("A", $"{Delivery:O}"), .. reports, .. others])
        );
    }
}
