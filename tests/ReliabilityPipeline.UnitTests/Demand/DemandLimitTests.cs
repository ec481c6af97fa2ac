using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Scenarios;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>A demand that would exhaust the memory is refused, or loses only its outlook.</summary>
public class DemandLimitTests
{
    private static readonly Scenario Deliveries = new()
    {
        Model = ModelSpec.Of("exponential", ("rate", 0.001)),
        Usage = new ScenarioUsage([new ScenarioProfile(PerMonth: 50)]),
        Deliveries = [new ScenarioDelivery(Count: 10, OverYears: 30)],
        HorizonYears = 30,
    };

    [Fact]
    public void A_prior_of_a_tiny_life_and_a_huge_weight_gives_a_reason_and_no_level()
    {
        var fleet = new KnownFleet { Component = Make.Component("pump") with { Prior = new MeanLifePrior(1e-3, 1e6) } };
        var withoutClaims = fleet.Records().Where(record => record is not WarrantyRecord);

        var advice = Plan(History(withoutClaims));

        Assert.Null(advice.Forecast);
        Assert.Contains("units of life and usage", Assert.Single(advice.Warnings));
    }

    [Fact]
    public void A_million_deliveries_over_thirty_years_get_their_level_without_an_outlook()
    {
        var history = History(new KnownFleet().Records());
        var scenario = new Scenario
        {
            Families = ["exponential"],
            Bootstrap = 20,
            Deliveries = [new ScenarioDelivery(1_000_000, OverYears: 30)],
            HorizonYears = 30,
        };

        var forecast = WhatIf(history, scenario);

        Assert.True(forecast.StockLevel > 1_000_000);
        Assert.Null(forecast.Outlook);
        Assert.Contains(forecast.Warnings, warning => warning.Contains("too large and uncertain"));
    }

    [Fact]
    public void Too_many_months_of_deliveries_are_refused()
    {
        var scenario = Deliveries with
        {
            Deliveries = [.. Enumerable.Repeat(new ScenarioDelivery(1000, OverYears: 30), 101)],
        };

        var refusal = Assert.Throws<InvalidInputException>(() =>
            ScenarioRunner.Run(scenario, cancellation: TestContext.Current.CancellationToken)
        );

        Assert.Contains("36,000 months", refusal.Message);
    }
}
