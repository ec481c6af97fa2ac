using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.UnitTests.Demand;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Coverage;

/// <summary>Records that are cut short, with nothing to say so, give the demand that the whole truth does.</summary>
public class CutRecordsTests
{
    private const int Fleets = 6;

    [Theory]
    [InlineData(Cuts.EarlyEnd, "The claims end")]
    [InlineData(Cuts.LateStart, "The claims start")]
    [InlineData(Cuts.CoverInMonths, "months")]
    [InlineData(Cuts.CoverInKm, ",000 ")]
    [InlineData(Cuts.FrozenOdometers, "are frozen")]
    [InlineData(Cuts.MileageAtClaims, "imputed")]
    public void The_cut_is_named_and_the_demand_is_the_true_one(Cuts cut, string words)
    {
        var fleets = Generate(Fleets, seed => new CutFleet(cut, new SeededRandom(seed)));
        var histories = Array.ConvertAll(fleets, fleet => HistoryOf(fleet.Records()));

        var expected = histories.Sum(history => Plan(history).Forecast!.Mean);

        Near(fleets.Sum(fleet => fleet.ExpectedDemand), expected, 0.2);

        // A short lag, or a handful of claims, may look like chance.
        Assert.InRange(
            histories.Count(history =>
                HistoryWarnings.Of(history).Any(warning => warning.Contains(words, StringComparison.Ordinal))
            ),
            Fleets - 1,
            Fleets
        );
    }

    [Fact]
    public void Whole_records_seldom_have_an_edge_inferred()
    {
        var fleets = Generate(40, seed => HistoryOf(new CutFleet(Cuts.None, new SeededRandom(seed)).Records()));

        var withInference = fleets.Count(history =>
            CoverageReport.Of(history.Fleet, history.Component)!.Inferences.Count > 0
        );

        Assert.InRange(withInference, 0, 3);
    }

    [Theory]
    [InlineData(1, 1500)]
    [InlineData(2, 1500)]
    [InlineData(1, 150)]
    public void A_weak_share_that_dies_out_is_seldom_taken_for_a_cover(double shape, int vehicles)
    {
        var fleets = Generate(20, seed =>
        {
            var random = new SeededRandom(seed);
            var weak = new Weibull(shape, 150 + 300 * random.NextDouble());
            List<FieldRecord> records = [Make.Component("pump"), Make.Complete($"{Today:O}")];
            for (var vehicle = 0; vehicle < vehicles; vehicle++)
            {
                var sold = Today.AddDays(-2000 * random.NextDouble());
                var failed = sold.AddDays(random.NextDouble() < 0.2 ? weak.Sample(random) : 1e5 * random.NextDouble());
                records.Add(Make.Vehicle($"{vehicle}", $"{sold:O}"));
                records.AddRange(failed < Today ? [Make.Claim($"{vehicle}", "pump", $"{failed:O}")] : []);
            }

            return History(Make.Numbered(records));
        });

        Assert.InRange(fleets.Count(history => history.Coverage.Covers.IsLimited), 0, 2);
    }

    [Fact]
    public void Months_that_are_missing_from_a_busy_feed_are_not_watched()
    {
        var fleet = new KnownFleet { Vehicles = 600 };
        var (from, to) = (Today.AddDays(-200), Today.AddDays(-100));
        var records = fleet
            .Records()
            .FindAll(record => record is not WarrantyRecord claim || claim.At < from || claim.At > to);

        var history = History(records);

        Assert.InRange(Assert.Single(history.Coverage.Claims.Gaps).Length, 95, 110);
        Near(fleet.ScaleDays, history.Lifetimes.Exposure / history.Lifetimes.Failures, 0.08);
    }

    [Fact]
    public void Claims_that_thin_out_at_the_end_are_late_unless_they_are_vouched_for()
    {
        var random = new SeededRandom(1);
        var late = new KnownFleet
        {
            Vehicles = 1500,
            Report = (_, claim) => claim.At.AddDays(40 * random.NextExponential()) <= Today ? [claim] : [],
        };
        var records = late.Records();

        Assert.InRange(History(records).Delay!.MeanDays, 25, 60);
        Assert.Null(History([.. records, Make.Complete($"{Today:O}")]).Delay);
    }

    [Fact]
    public void A_part_that_fails_only_in_winter_has_not_lost_its_records_each_summer()
    {
        var winters = new KnownFleet { Days = 1500 };
        var seasonal = winters with
        {
            Risk = part => winters.TimeOf(part.Day).AddDays(-Today.DayOfYear).Month is >= 3 and <= 6 ? 3 : 0,
        };

        var window = History(seasonal.Records()).Coverage.Claims;

        Assert.Equal(EdgeBasis.None, window.End.Basis);
        Assert.Empty(window.Gaps);
    }

    [Fact]
    public void A_source_that_lags_raises_an_alert_and_its_spares_come_off_the_stock()
    {
        var fleet = new KnownFleet();
        var end = Today.AddDays(-120);
        var whole = fleet.Records();
        var missing = whole.OfType<WarrantyRecord>().Where(claim => claim.At > end).ToList();
        var count = Make.Stock("pump", $"{end:O}", onHand: 200) with { Id = "count" };

        var history = History(
            Make.Numbered([
                .. whole.Except(missing),
                count,
                .. Generate(10, vehicle => Make.Reading(KnownFleet.NameOf(vehicle), $"{Today:O}", km: 1)),
            ])
        );

        Assert.Equal("feed-silent", Assert.Single(CoverageAlerts.FeedsBehind(history.Fleet)).Kind);
        Assert.Empty(CoverageAlerts.FeedsBehind(History(whole).Fleet));
        Near(fleet.Vehicles * 120 / fleet.ScaleDays, 200 - Plan(history).Action!.OnHand, 0.25);
    }

    [Fact]
    public void A_feed_that_froze_and_caught_up_again_was_no_standstill()
    {
        var repeats = Generate(6, month => Make.Reading("A", $"2023-{month + 3:00}-01", km: 6000));
        FieldRecord[] records =
        [
            Make.Component("pump", "km"),
            Make.Vehicle("A", "2023-01-01"),
            .. repeats,
            Make.Reading("A", "2023-09-01", km: 24_400),
            Make.Claim("A", "pump", "2023-06-01"),
        ];

        var failure = History(RecordsOf(records)).Lifetimes.Rows.Single(row => row.IsExact);

        // 92 of the 184 days from 6,000 km to 24,400 km.
        Assert.Equal(15_200, failure.Lower, 1e-6);
    }

    [Fact]
    public void Records_that_start_on_an_old_fleet_give_its_steady_demand()
    {
        var old = new KnownFleet
        {
            Vehicles = 200,
            Days = 3200,
            Shape = 2.5,
            ScaleDays = 800,
            Report = (_, claim) => claim.At > Today.AddDays(-300) ? [claim] : [],
        };

        var forecast = Generate(Fleets, seed => Forecast(old with { Seed = seed }).Mean).Average();

        // By the renewal theorem, over a mean life of 800 Γ(1.4) = 710 days.
        Near(200 * 60 / 710.0, forecast, 0.12);
    }

    [Fact]
    public void A_mistyped_year_moves_no_clock_in_a_small_fleet()
    {
        var records = new KnownFleet { Vehicles = 12, ScaleDays = 150 }.Records();
        var slip = Make.Claim(KnownFleet.NameOf(3), "pump", $"{Today.AddDays(350):O}") with { Id = "slip" };

        var fleet = FleetSnapshot.Of([.. records, slip], now: Today.AddYears(2));

        Assert.Equal(Today, fleet.AsOf);
        Assert.Equal("slip", Assert.Single(fleet.Findings).Record);
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(365, false)]
    public void Readings_that_stop_are_behind_unless_they_are_not_yet_due(int stepDays, bool isBehind)
    {
        var readings = Generate(2, back =>
            Make.Reading(
                KnownFleet.NameOf(1),
                $"{Today.AddDays(-100 - back * stepDays):O}",
                km: 30_000 - 30 * back * stepDays
            )
        );
        var claims = new KnownFleet().Records().Where(record => record is not UsageRecord);

        var alerts = CoverageAlerts.FeedsBehind(History(Make.Numbered([.. claims, .. readings])).Fleet);

        Assert.Equal(isBehind ? ["Readings of km"] : [], alerts.Select(alert => alert.Key));
    }

    private static ComponentHistory HistoryOf(List<FieldRecord> records) =>
        FleetSnapshot.Of(records, CutFleet.Today).PooledHistory("pump")!;
}
