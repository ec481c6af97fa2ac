using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Forecasts from the wear that vehicles measure on their own parts.</summary>
public class WearForecastTests
{
    private static readonly ComponentRecord Pump = Make.Component("pump") with
    {
        Id = "c",
        LeadTimeDays = 120,
        Thresholds = new Dictionary<string, double> { ["a"] = 10, ["b"] = 11 },
    };

    private static readonly WearModel Truth = new(
        new WearShapes(WearShape.Power, WearShape.Power),
        Alpha: [1, 1, 1],
        Beta: [0.015, 0.025, 0.025],
        Gamma: 4
    );

    [Fact]
    public void Stock_rises_before_the_first_failure_and_the_riskiest_parts_are_the_ones_that_fail()
    {
        // The fleet runs on to the end of the horizon, but the forecast sees only what is known today.
        var wearing = new SyntheticComponent(Pump, Life: null) { Wear = Truth };
        var fleet = new SyntheticFleet(200, Today.AddDays(-800), Today.AddDays(150), [wearing]) { DeliveryShare = 0.1 };
        var records = fleet.Records().ToList();
        var futureClaims = records.OfType<WarrantyRecord>().Where(claim => claim.At > Today);
        var willFail = futureClaims.Select(claim => claim.Vehicle).ToList();
        var knownToday = FleetSnapshot.Of(Backtest.KnownAt(records, Today), Today, asOf: Today);
        var history = new ComponentHistory(knownToday, Pump);
        var run = new ComponentRun(
            history,
            RunSettings.Default with
            {
                Selection = new SelectionOptions { Bootstrap = 24 },
            }
        );

        var byAge = run.Advise(ForecastOptions.For(history), new Assumptions { NeedsTrueAges = true }).Forecast!;
        var byWear = run.Advise().Forecast!;
        var ranked = run.WearCheck!.Report.Parts!;
        var alert = run.WearCheck.Risk;

        Assert.InRange(history.Lifetimes.Failures, 0, 2);
        Assert.InRange(byAge.StockLevel, 0, willFail.Count / 2);
        Assert.InRange(willFail.Count, Math.Max(15, byWear.Lowest), byWear.Highest);
        Near(ranked.Sum(part => part.FailureProbability), byWear.Mean, 0.06);
        Assert.InRange(ranked.Take(10).Count(part => willFail.Contains(part.Unit)), 7, 10);
        Assert.Equal("wear-risk", alert!.Kind);
    }

    [Fact]
    public void A_replacement_restarts_the_path()
    {
        var records = RecordsOf(
            Make.Component("pump"),
            Make.Vehicle("A", inServiceAt: "2024-01-01"),
            Make.Measurement("A", "pump", "2024-01-11", new() { ["a"] = 5 }),
            Make.Claim("A", "pump", "2024-01-21") with
            {
                Outcome = ClaimOutcome.Preventive,
            },
            Make.Measurement("A", "pump", "2024-01-24", new() { ["a"] = 1 })
        );

        var data = new WearHistory(History(records)).Data();

        var readings = data.Paths.Select(path => path.Readings.Single()).ToList();
        Assert.Equal([10, 3], readings.Select(reading => reading.Time));
        Assert.Equal([5, 1], readings.Select(reading => reading.Wear[0]));
        Assert.Equal(0, data.MergedReadings);
    }
}
