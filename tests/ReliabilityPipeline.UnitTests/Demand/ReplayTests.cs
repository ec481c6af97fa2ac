using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The track record and the back-test, which hold past forecasts against what was then taken.</summary>
public class ReplayTests
{
    private const int DaysBetweenCheckpoints = 28;

    private static readonly KnownFleet Swapped = new()
    {
        Vehicles = 100,
        Shape = 2,
        SwapAge = 500,
    };

    [Fact]
    public void The_track_record_counts_the_spares_of_each_past_horizon()
    {
        var records = Swapped.Records();

        var record = Forecast(records).TrackRecord!;

        int Taken(DateTime from) =>
            records.OfType<WarrantyRecord>().Count(claim => claim.At > from && claim.At <= from.AddDays(60));
        var enough = record.Periods.Count(period => Taken(period.From) <= period.StockLevel);
        Assert.InRange(record.Periods[^1].From.AddDays(60), Today.AddDays(-DaysBetweenCheckpoints), Today);
        Assert.All(record.Periods, period => Assert.Equal(Taken(period.From), period.Taken));
        Assert.Equal($"enough in {enough} of the last {record.Periods.Count} periods", record.Summary);
        Assert.InRange(enough, 0.75 * record.Periods.Count, record.Periods.Count);
    }

    [Fact]
    public void The_track_record_never_sees_the_future()
    {
        var plain = Forecast(Swapped).TrackRecord!;
        var lateInTheLastPeriod = plain.Periods[^1].From.AddDays(50);
        var surprises = Generate(60, i => Make.Claim(KnownFleet.NameOf(i), "pump", $"{lateInTheLastPeriod:O}"));

        var surprised = Forecast(Make.Numbered([.. Swapped.Records(), .. surprises])).TrackRecord!;

        Assert.False(surprised.Periods[^1].WasEnough);
        Assert.All(plain.Periods.Zip(surprised.Periods), pair =>
            Assert.Equal(pair.First.Expected, pair.Second.Expected, 0.1 * pair.First.Expected)
        );
    }

    [Fact]
    public void A_backtest_scores_what_was_published_on_its_date()
    {
        var records = Swapped.Records();
        var date = Today.AddDays(-60);
        var known = records.Where(record => record is not VehicleEventRecord later || later.At <= date);
        var marker = Make.Reading(KnownFleet.NameOf(0), $"{date:O}", km: 1) with { Id = "complete" };

        var replayed = Assert.Single(Replay(records, from: date).Dates);
        var published = Plan(FleetSnapshot.Of([.. known, marker], date).History("pump")!, hasOutlook: true).Forecast!;

        Assert.Equal(new Prediction(published.Mean, published.StockLevel), replayed.Predictions["relpipe"]);
        Assert.Equal(records.OfType<WarrantyRecord>().Count(claim => claim.At > date), replayed.Actual);
    }

    [Fact]
    public void The_planners_rule_is_a_negative_binomial_on_the_last_four_horizons()
    {
        static string Day(int day) => $"{Today.AddDays(day - 760):O}";
        var vehicles = Generate(20, i => Make.Vehicle($"{i}", Day(10 * i)));
        vehicles[3] = vehicles[3] with { RetiredAt = Dates.Utc(Day(400)) };
        var claims = Generate(48, i => Make.Claim($"{4 + i % 16}", "pump", Day(200 + i * i / 4)));
        var records = Make.Numbered([Make.Component("pump"), .. vehicles, .. claims, Make.Reading("0", Day(760), 1)]);

        var report = Replay(records);

        // From a separate implementation of the rule in Python, on days 220, 280 and so on.
        Assert.Equal(
            [15, 16, 15, 12, 10, 9, 8, 7, 7],
            report.Dates.Select(date => date.Predictions["planner"].StockLevel)
        );
    }

    [Fact]
    public void The_order_of_the_records_changes_nothing()
    {
        var fleet = Swapped with
        {
            Component = Swapped.Component with { PerVehicle = 2, FaultCodes = ["P1"], Replaces = ["old"] },
            Describe = (i, vehicle) => vehicle with { Depot = $"D{i % 3}" },
            Report = (i, claim) =>
                [
                    claim with
                    {
                        PartVersion = $"v{claim.At.Day % 2}",
                        Component = i % 4 == 0 ? "old" : "pump",
                    },
                    Make.FaultCode(KnownFleet.NameOf(i / 2), "P1", $"{claim.At:O}"),
                ],
        };
        var shuffled = fleet.Records().ToArray();
        new Random(3).Shuffle(shuffled);

        var plan = Plan(History(shuffled), hasOutlook: true);

        Assert.Equivalent(Plan(History(fleet.Records()), hasOutlook: true), plan, strict: true);
    }

    private static BacktestReport Replay(List<FieldRecord> records, DateTime? from = null)
    {
        var backtest = new Backtest(records, Today, new HistoryOptions(), Quick);
        return backtest.Run(records.OfType<ComponentRecord>().Single(), from: from);
    }
}
