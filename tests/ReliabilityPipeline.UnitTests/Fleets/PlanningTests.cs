using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Backtesting;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.UnitTests.Demand;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Stock levels, orders, what-ifs and back-tests for a fleet that is known from its records.</summary>
public class PlanningTests
{
    [Fact]
    public void The_order_counts_only_what_is_due_in_time_and_stock_must_last_until_then()
    {
        var dueInTime = Make.Order(10, dueAt: "2025-01-21");
        var dueTooLate = Make.Order(50, dueAt: "2025-06-01");
        var oldCount = Make.Stock("pump", "2024-12-01", onHand: 99) with { Depot = "north" };
        var newCount = Make.Stock("pump", "2025-01-01", onHand: 5, [dueInTime, dueTooLate]) with { Depot = "north" };

        var plan = Publishing.RunWith(PoissonFleet.History(oldCount, newCount), PoissonFleet.OneFailureIn1000).Advise();

        // Poisson(12) has its 95% point at 18.
        Assert.Equal(18, plan.Forecast!.StockLevel);
        Assert.Equal((60, 50), (plan.Action!.OnOrder, plan.Answer.DueLater));
        Assert.Equal(6 + 14 - 5 - 10, plan.Action.OrderQuantity);

        // From SciPy: 1 − Σₖ₌₀⁵ Pois(k; 4) P(Pois(8) ≤ 15 − k).
        Assert.Equal(0.2843989, plan.Action.StockOutProbability, 1e-6);
        Assert.InRange(plan.Action.StockOutDay!.Value, 75, 76);

        Assert.Equal(["north", "south"], plan.Depots.Select(depot => depot.Depot));
        Assert.Equal([6, 14], plan.Depots.Select(depot => depot.StockLevel));
        Assert.Equal([0, 5], plan.Depots.Select(depot => depot.OrderQuantity));
    }

    [Fact]
    public void A_part_awaiting_a_spare_is_demand_already()
    {
        var history = PoissonFleet.History(Make.FaultCode("7", "P1", "2024-12-30"));

        var forecast = Publishing.RunWith(history, PoissonFleet.OneFailureIn1000).Advise().Forecast!;

        Assert.Equal(19, forecast.StockLevel);
        Assert.Equal(13, forecast.Mean, precision: 6);
    }

    [Fact]
    public void A_what_if_changes_only_what_it_names()
    {
        var scenario = new Scenario { Deliveries = [new ScenarioDelivery(Count: 100)], HorizonDays = 100 };

        var forecast = WhatIf(PoissonFleet.History(), scenario);

        Assert.Equal(30, forecast.Mean, precision: 6);
        Assert.Equal(0.95, forecast.ServiceLevel);
    }

    [Fact]
    public void Usage_profiles_are_recovered_and_predict_the_fleets_usage()
    {
        // What the generator draws from.
        const double NormalKmPerMonth = 559;
        const double IntensiveKmPerMonth = 5474;
        const double IntensiveShare = 0.035;
        var neverFails = new SyntheticComponent(Make.Component("pump", "km") with { Id = "c" }, new Exponential(1e-9));
        var fleet = new SyntheticFleet(400, Today.AddYears(-3), Today, [neverFails]) { DeliveryShare = 0.3 };

        var history = History(fleet.Records());
        var asItIs = WhatIf(history, new Scenario { HorizonYears = 1 });
        var busier = WhatIf(history, new Scenario { HorizonYears = 1, IntensiveShare = 0.2 });

        var intensive = UsageProfiles.Of(history.Fleet).Profiles[1];
        Assert.Equal(IntensiveShare, intensive.Share, 0.008);
        Near(IntensiveKmPerMonth, intensive.MeanPerMonth["km"], 0.08);
        Assert.Equal(0.4 + 0.6 * IntensiveShare, intensive.Persistence, 0.08);
        Near(FailuresInAYear(IntensiveShare), asItIs.Mean, 0.06);
        Near(FailuresInAYear(0.2), busier.Mean, 0.08);

        double FailuresInAYear(double intensiveShare)
        {
            var kmPerMonth = (1 - intensiveShare) * NormalKmPerMonth + intensiveShare * IntensiveKmPerMonth;
            return fleet.Vehicles * 12 * kmPerMonth / 1000;
        }
    }

    [Fact]
    public void A_backtest_never_sees_the_future()
    {
        var pump = Make.Component("pump") with { Id = "c", LeadTimeDays = 150 };
        var component = new SyntheticComponent(pump, new Weibull(2, 1200));
        var records = new SyntheticFleet(150, Today.AddYears(-4), Today, [component]).Records().ToList();
        var surprises = Generate(40, number => new WarrantyRecord
        {
            Id = $"late{number}",
            Vehicle = $"V{number:000000}",
            Component = "pump",
            At = Today.AddDays(-10),
        });

        var plain = Replay(records, pump);
        var surprised = Replay(records.Concat(surprises), pump);

        var claimsInLastHorizon = records.OfType<WarrantyRecord>().Count(claim => claim.At > Today.AddDays(-180));
        Assert.Equal(
            plain.Dates.Select(date => date.Predictions["relpipe"]),
            surprised.Dates.Select(date => date.Predictions["relpipe"])
        );
        Assert.Equal(claimsInLastHorizon + surprises.Length, surprised.Dates[^1].Actual);
    }

    [Fact]
    public void The_quantile_loss_weighs_a_shortage_by_the_service_level_and_a_surplus_by_the_rest()
    {
        var holdFive = new Prediction(Expected: 0, StockLevel: 5);

        var score = BacktestScore.Of("", [new(holdFive, 7), new(holdFive, 2)], 0.95);

        // Two short once, and three over once.
        Assert.Equal(0.95 * 2 / 2 + 0.05 * 3 / 2, score.QuantileLoss, 1e-12);
    }

    private static ForecastReport WhatIf(ComponentHistory history, Scenario scenario) =>
        ScenarioRunner.Run(scenario, Publishing.RunWith(history, PoissonFleet.OneFailureIn1000)).Forecast!;

    private static BacktestReport Replay(IEnumerable<FieldRecord> records, ComponentRecord component)
    {
        var selection = new SelectionOptions { Candidates = [Families.Weibull], Bootstrap = 0 };
        return new Backtest(
            [.. records],
            Today,
            new HistoryOptions(),
            RunSettings.Default with
            {
                Selection = selection,
            }
        ).Run(component);
    }
}
