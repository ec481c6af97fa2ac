using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Fleet.Wear;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.UnitTests.Fleets;

public class WearForecastTests
{
    private static readonly ComponentRecord Pads = new()
    {
        Id = "c",
        Component = "pump",
        LeadTimeDays = 120,
        Thresholds = new Dictionary<string, double> { ["a"] = 10, ["b"] = 11 },
    };
    private static readonly WearModel Truth = new(
        new WearShapes(WearShape.Power, WearShape.Power),
        [1, 1, 1],
        [0.015, 0.025, 0.025],
        4
    );

    private static List<FieldRecord> Fleet(DateTime end) =>
        [
            .. new SyntheticFleet(200, Today.AddDays(-800), end, [new SyntheticComponent(Pads, null) { Wear = Truth }])
            {
                DeliveryShare = 0.1,
            }.Records(),
        ];

    [Fact]
    public void Stock_rises_before_the_first_failure_and_the_riskiest_parts_are_the_ones_that_fail()
    {
        var records = Fleet(Today.AddDays(150));
        var history = new ComponentHistory(
            FleetSnapshot.Of(Backtest.KnownAt(records, Today), Today, asOf: Today),
            Pads
        );
        var failing = records
            .OfType<WarrantyRecord>()
            .Where(claim => claim.At > Today)
            .Select(claim => claim.Vehicle)
            .ToList();
        var wear = new WearHistory(history);
        var predictor = DegradationAnalysis.Run(wear.Data(), wear.Options(24, 1)).Predictor!;
        var byAge = ModelSelector.Select(history.Lifetimes, new SelectionOptions()).Ensemble;
        var forecast = StockPlan.For(history, new Knowledge(byAge, Wear: predictor)).Forecast!;

        Assert.InRange(history.Lifetimes.Failures, 0, 2);
        Assert.InRange(StockPlan.For(history, new Knowledge(byAge)).Forecast!.StockLevel, 0, 3);
        Assert.InRange(failing.Count, Math.Max(15, forecast.Lowest), forecast.Highest);
        var ranked = new WearForecast(history, predictor).PartsAtRisk(default);
        Near(ranked.Sum(part => part.FailureProbability), forecast.Mean, 0.06);
        Assert.InRange(ranked.Take(10).Count(part => failing.Contains(part.Unit)), 7, 10);
        Assert.Equal("wear-risk", new WearForecast(history, predictor).Risk(ranked)!.Kind);
    }

    [Fact]
    public void A_replacement_restarts_the_path()
    {
        var data = new WearHistory(
            History(
                Records(
                    "{'type':'component','component':'pump'}",
                    "{'type':'vehicle','vehicle':'A','inServiceAt':'2024-01-01'}",
                    "{'type':'diagnostic','vehicle':'A','component':'pump','at':'2024-01-11','measurements':{'a':5}}",
                    "{'type':'warranty','vehicle':'A','component':'pump','at':'2024-01-21','outcome':'preventive'}",
                    "{'type':'diagnostic','vehicle':'A','component':'pump','at':'2024-01-24','measurements':{'a':1}}"
                )
            )
        ).Data();
        Assert.Equal(
            [(10.0, 5.0), (3, 1)],
            data.Paths.Select(path => (path.Readings.Single().Time, path.Readings[0].Wear[0]))
        );
        Assert.Equal(0, data.MergedReadings);
    }

    [Theory]
    [InlineData("'series':['pump','valve']", "system 'top' has the unknown member 'valve'")]
    [InlineData("'diagram':{'parallel':['pump','inner']}", "the cycle is top → inner → top")]
    [InlineData("'kOutOfN':{'k':2,'of':['pump','pump',{'series':['pump']}]}", null)]
    public void A_diagram_is_refused_by_name_or_joined_through_usage_rates(string diagram, string? refusal)
    {
        var fleet = FleetSnapshot.Of(
            Records(
                "{'type':'component','component':'pump','scale':'km'}",
                "{'type':'vehicle','vehicle':'A','inServiceAt':'2024-01-01'}",
                "{'type':'usage','vehicle':'A','at':'2024-04-10','counters':{'km':5000}}",
                $"{{'type':'system','system':'top','missionDays':10,{diagram}}}",
                "{'type':'system','system':'inner','series':['top']}"
            ),
            Today
        );
        var report = new SystemAnalysis(fleet.Systems, ["pump"]).Run(fleet.Systems["top"], name => new SystemMember(
            ModelEnsemble.Known(new Exponential(1e-3)),
            SystemAnalysis.UsagePerDay(fleet.History(name)!)
        ));
        if (refusal is null)
        {
            Near(3 * Math.Exp(-1) - 2 * Math.Exp(-1.5), report.Reliability, 1e-6);
        }
        else
        {
            Assert.Contains(refusal, report.Refused, StringComparison.Ordinal);
        }
    }
}
