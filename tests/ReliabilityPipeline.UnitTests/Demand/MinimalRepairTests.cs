using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Scenarios;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Histories and forecasts of parts that a repair leaves as old as they were.</summary>
public class MinimalRepairTests
{
    private static readonly ComponentRecord Pump = Make.Component("pump", "km") with { Repair = RepairEffect.Minimal };

    /// <summary>A hundred parts of age 200 that run 300 further, with a cumulative hazard of (t ÷ 100)².</summary>
    private static readonly Scenario Ageing = new()
    {
        Model = new Weibull(2, 100).Spec,
        Parts = [new ScenarioParts(Usage: 300, Count: 100, Age: 200)],
        Repair = RepairEffect.Minimal,
    };

    [Fact]
    public void A_failure_leaves_the_age_and_only_a_preventive_swap_resets_it()
    {
        var records = RecordsOf(
            Pump,
            Make.Vehicle("A", "2024-01-01"),
            Make.Claim("A", "pump", "2024-03-01", km: 800),
            Make.Claim("A", "pump", "2024-04-01", km: 1100) with
            {
                Outcome = ClaimOutcome.NoFaultFound,
                TakesSpare = true,
            },
            Make.Claim("A", "pump", "2024-05-01", km: 1500),
            Make.Claim("A", "pump", "2024-07-01", km: 2000) with
            {
                Outcome = ClaimOutcome.Preventive,
            },
            Make.Claim("A", "pump", "2024-09-01", km: 2600),
            Make.Reading("A", "2024-10-01", km: 2900)
        );

        var history = History(records);

        Assert.Equal("600/1/0 800/1/0 900/0/600 1100/0/800 1500/1/1100 2000/0/1500", Spelled(history.Lifetimes));
        Assert.Equal([900], history.Fitted.Single().Ages);
    }

    [Fact]
    public void A_part_that_awaits_its_repair_keeps_its_age()
    {
        var records = RecordsOf(
            Pump with
            {
                FaultCodes = ["P1"],
            },
            Make.Vehicle("A", "2024-01-01"),
            Make.FaultCode("A", "P1", "2024-03-01", km: 800),
            Make.Reading("A", "2024-03-05", km: 850)
        );

        var fitted = History(records).Fitted.Single();

        Assert.Equal((1, 850), (fitted.AwaitingSpare, fitted.Ages.Single()));
    }

    [Theory]
    [InlineData(Engine.Exact, null, 5 * 5 - 2 * 2, 0)]
    [InlineData(Engine.Simulation, null, 5 * 5 - 2 * 2, 0)]
    [InlineData(Engine.Exact, 220.0, 2.2 * 2.2 - 2 * 2 + 2.2 * 2.2 + 0.6 * 0.6, 2)]
    [InlineData(Engine.Simulation, 220.0, 2.2 * 2.2 - 2 * 2 + 2.2 * 2.2 + 0.6 * 0.6, 2)]
    [InlineData(Engine.Exact, 180.0, 1.8 * 1.8 + 1.2 * 1.2, 2)]
    public void Failures_are_poisson_at_the_hazard_gathered(Engine engine, double? swapAge, double hazard, int swaps)
    {
        var forecast = ScenarioRunner.Run(Ageing with { Engine = engine, ReplaceAtAge = swapAge });

        var isExact = engine == Engine.Exact;
        Near(100 * (hazard + swaps), forecast.Mean, isExact ? 1e-6 : 0.003);
        Near(Math.Sqrt(100 * hazard), forecast.Sd, isExact ? 1e-5 : 0.06);
    }

    [Fact]
    public void Counting_first_failures_only_the_kind_of_repair_makes_no_difference()
    {
        var once = Ageing with { Parts = [new ScenarioParts(Usage: 20, Count: 100, Age: 200)], Renewals = false };

        Near(100 * (1 - Math.Exp(2 * 2 - 2.2 * 2.2)), ScenarioRunner.Run(once).Mean, 1e-6);
    }

    [Theory]
    [InlineData(Engine.Exact)]
    [InlineData(Engine.Simulation)]
    public void A_life_that_must_end_is_refused(Engine engine)
    {
        var model = new Kumaraswamy(2, 3, maxLife: 400).Spec;
        var history = History(new RepairedFleet().Play(new SeededRandom(1)).Records(RepairEffect.Minimal), "gearbox");

        Refused("minimal repair", () => ScenarioRunner.Run(Ageing with { Model = model, Engine = engine }));
        Refused("minimal repair", () => WhatIf(history, new Scenario { Model = model, Engine = engine }));
    }

    [Fact]
    public void The_cheapest_age_for_a_swap_is_the_closed_form()
    {
        var costs = new Costs(Unit: 10, Labour: 0, Preventive: 90);

        var advice = ScenarioRunner.Run(Ageing with { Costs = costs }).Preventive!;
        var ifConstant = ScenarioRunner
            .Run(Ageing with { Costs = costs, Model = new Exponential(0.01).Spec })
            .Preventive!;

        // (90 + 10 (τ ÷ 100)²) ÷ τ is least at τ = 300.
        Near(300, advice.BestAge, 0.01);
        Near(0.6, advice.CostRateAtBestAge, 1e-4);
        Assert.Equal(double.PositiveInfinity, advice.CostRateToFailure);
        Assert.Null(ifConstant.BestAge);
        Near(10 * 0.01, ifConstant.CostRateToFailure, 1e-9);
    }

    [Theory]
    [InlineData(Engine.Exact, double.PositiveInfinity)]
    [InlineData(Engine.Simulation, double.PositiveInfinity)]
    [InlineData(Engine.Exact, 1100)]
    public void A_stored_fleets_forecast_meets_its_true_demand(Engine engine, double swapAge)
    {
        var fleet = new RepairedFleet
        {
            Vehicles = 200,
            SwapAge = swapAge,
            SwapScatter = 0.3,
        }.Play(new SeededRandom(6));
        var random = new SeededRandom(7);
        var truth = Generate(300, _ => fleet.Future(random)).Average();

        var history = History(fleet.Records(RepairEffect.Minimal), "gearbox");
        var forecast = WhatIf(history, new Scenario { Engine = engine, Runs = 500 });

        Near(truth, forecast.Mean, 0.12);
    }

    [Fact]
    public void A_back_test_replays_with_the_setting()
    {
        var fleet = new RepairedFleet { Vehicles = 200 }.Play(new SeededRandom(8));

        double ExpectedOverTaken(RepairEffect setting, string method)
        {
            var backtest = new Backtest(fleet.Records(setting), Today, new HistoryOptions(), Quick);
            var dates = backtest.Run(backtest.Fleet.Components["gearbox"], from: Today.AddDays(-250)).Dates;
            return dates.Sum(date => date.Predictions[method].Expected) / dates.Sum(date => date.Actual);
        }

        Assert.Equal(1, ExpectedOverTaken(RepairEffect.Minimal, "relpipe"), 0.15);
        Assert.Equal(1, ExpectedOverTaken(RepairEffect.Minimal, "plug-in"), 0.15);
        Assert.InRange(ExpectedOverTaken(RepairEffect.Renewal, "plug-in"), 0, 0.6);
    }
}
