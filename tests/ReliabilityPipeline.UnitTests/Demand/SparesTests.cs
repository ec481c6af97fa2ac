using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Scenarios;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Demand is every spare that leaves the shelf.</summary>
public class SparesTests
{
    private static readonly KnownFleet Swapped = new()
    {
        Shape = 2,
        ScaleDays = 900,
        SwapAge = 300,
    };

    private static readonly KnownFleet TwoYearsOfCover = new()
    {
        Component = Make.Component("pump") with { Coverage = new WarrantyCoverage(Months: 24, Usage: null) },
        Days = 2000,
        DeliveryShare = 0.9,
        Shape = 3,
    };

    [Theory]
    [InlineData(null)]
    [InlineData(300.0)]
    public void Planned_swaps_are_demand_whether_learnt_or_declared(double? declaredAge)
    {
        var fleet = Swapped with { Component = Swapped.Component with { ReplaceAtAge = declaredAge } };

        var forecast = Forecast(fleet, hasOutlook: true);

        var swaps = fleet.TrueDemand(counts: part => part.Day - part.FittedDay == fleet.SwapAge);
        Near(swaps, forecast.Breakdown!.PlannedSwaps, 0.1);
        Near(fleet.TrueDemand(), forecast.Mean, 0.1);
        Near(forecast.Mean, forecast.Breakdown.Total(), 1e-6);
        Near(fleet.TrueDemand(days: 1096), forecast.Outlook!.Months[^1].Mean, 0.06);
    }

    [Fact]
    public void A_policy_just_declared_swaps_every_part_that_is_past_its_age()
    {
        var fleet = new KnownFleet { Component = Make.Component("pump") with { ReplaceAtAge = 200 }, ScaleDays = 1e9 };

        var forecast = Forecast(fleet);

        Near(fleet.Vehicles, forecast.Mean, 0.01);
        Assert.InRange(forecast.StockLevel, fleet.Vehicles, fleet.Vehicles + 5);
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(200, false)]
    public void A_swap_age_far_below_the_lives_on_record_is_doubted(double days, bool isDoubted)
    {
        var fleet = new KnownFleet { Component = Make.Component("pump") with { ReplaceAtAge = days } };

        var warnings = HistoryWarnings.Of(History(fleet.Records()));

        Assert.Equal(isDoubted, warnings.Any(warning => warning.Contains("replaceAtAge", StringComparison.Ordinal)));
    }

    [Fact]
    public void An_impossible_swap_age_is_refused_by_name_in_a_level_and_in_a_what_if()
    {
        // 6,000 swaps in 60 days.
        const double Days = 0.01;
        var declared = new KnownFleet { Component = Make.Component("pump") with { ReplaceAtAge = Days } };

        var plan = Plan(History(declared.Records()));

        Assert.Null(plan.Forecast);
        Assert.Contains("check the unit of replaceAtAge", Assert.Single(plan.Warnings), StringComparison.Ordinal);
        Refused("about 6.0e+3 times", () => WhatIf(History(Swapped.Records()), new Scenario { ReplaceAtAge = Days }));
    }

    [Fact]
    public void A_failure_that_is_mended_takes_no_spare()
    {
        var fleet = new KnownFleet { Report = (_, claim) => [claim with { TakesSpare = claim.At.Day % 2 == 0 }] };

        var forecast = Forecast(fleet);

        Near(fleet.TrueDemand() / 2, forecast.Mean, 0.2);
        Near(forecast.Mean, forecast.Breakdown!.Total(), 1e-6);
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(null, 0)]
    public void A_swap_that_found_no_fault_is_demand_only_if_it_took_a_spare(bool? takesSpare, double perFailure)
    {
        var plain = new KnownFleet();
        WarrantyRecord Needless(int vehicle, WarrantyRecord claim) =>
            claim with
            {
                Vehicle = KnownFleet.NameOf(vehicle / 2),
                At = claim.At.AddHours(-12),
                Outcome = ClaimOutcome.NoFaultFound,
                TakesSpare = takesSpare,
            };

        var parts = Forecast(plain with { Report = (vehicle, claim) => [claim, Needless(vehicle, claim)] }).Breakdown!;

        var failures = plain.TrueDemand();
        Near(failures, parts.Failures, 0.2);
        Near(perFailure * failures, parts.NoFaultFound, 0.2);
    }

    [Theory]
    [InlineData(ClaimOutcome.Preventive)]
    [InlineData(ClaimOutcome.Failure)]
    public void Parts_replaced_in_sets_are_stocked_in_sets(ClaimOutcome claimedAs)
    {
        var fleet = new KnownFleet
        {
            Component = Make.Component("pump") with { PerVehicle = 4 },
            Vehicles = 120,
            Shape = 2,
            ScaleDays = 1000,
            ReplacesInSets = true,
            Report = (_, claim) => [claim.Outcome == ClaimOutcome.Failure ? claim : claim with { Outcome = claimedAs }],
        };

        var forecast = Forecast(fleet);

        Near(fleet.TrueDemand(), forecast.Mean, 0.2);
        Near(3 * forecast.Breakdown!.Failures, forecast.Breakdown.ReplacedAlong, 0.01);
        Assert.Equal(0, forecast.StockLevel % 4);
        Assert.InRange(forecast.Sd * forecast.Sd / forecast.Mean, 3, 8);
    }

    [Fact]
    public void Past_its_cover_a_part_is_replaced_unseen_and_demand_is_given_on_both_sides()
    {
        var fleet = TwoYearsOfCover;
        bool IsCovered(int vehicle, DateTime time) => time <= fleet.TimeOf(fleet.DeliveryDay(vehicle) + 730);
        var seen = fleet with { Report = (vehicle, claim) => IsCovered(vehicle, claim.At) ? [claim] : [] };

        var forecast = Forecast(seen);

        var (inside, outside) = forecast.Cover!;
        Near(fleet.TrueDemand(counts: part => IsCovered(part.Vehicle, fleet.TimeOf(part.Day))), inside.Mean, 0.25);
        Near(fleet.TrueDemand(counts: part => !IsCovered(part.Vehicle, fleet.TimeOf(part.Day))), outside.Mean, 0.2);
        Near(forecast.Mean, inside.Mean + outside.Mean, 1e-6);
    }

    [Fact]
    public void Twelve_days_of_records_give_a_warning_and_no_absurd_level()
    {
        var fleet = new KnownFleet
        {
            Vehicles = 2000,
            Days = 12,
            DeliveryShare = 0,
            ScaleDays = 1500,
        };

        var plan = Plan(History(fleet.Records()));

        Assert.Contains(plan.Warnings, warning => warning.StartsWith("The records cover only 12 days"));
        var isFlagged = plan.Warnings.Any(warning => warning.StartsWith("The level is far above"));
        Assert.True(isFlagged || plan.Forecast!.StockLevel < 6 * fleet.TrueDemand());
    }

    [Fact]
    public void Planned_swaps_cost_their_own_price_in_either_engine()
    {
        var priced = Swapped.Component with { UnitCost = 100, LabourCost = 900, PreventiveCost = 200 };
        var fleet = Swapped with { Component = priced with { Contract = new MaintenanceContract(1, null, null) } };
        var history = History(fleet.Records());

        var exact = WhatIf(history, new Scenario());
        var simulated = WhatIf(history, new Scenario { Engine = Fleet.Forecasting.Engine.Simulation, Runs = 300 });

        var swaps = fleet.TrueDemand(365, part => part.Day - part.FittedDay == fleet.SwapAge);
        var failures = fleet.TrueDemand(365) - swaps;
        Near(200 * swaps + 1000 * failures, exact.Cost!.Mean, 0.12);
        Near(exact.Cost.Mean, simulated.Cost!.Mean, 0.03);
        Near(exact.Mean, simulated.Mean, 0.03);
        Near(exact.StockLevel, simulated.StockLevel, 0.06);
    }

    [Fact]
    public void A_what_if_that_names_nothing_is_the_published_forecast()
    {
        var history = History(Swapped.Records());

        var whatIf = WhatIf(history, new Scenario());

        Assert.Equivalent(Plan(history, hasOutlook: true).Forecast, whatIf, strict: true);
    }

    [Fact]
    public void A_what_if_with_an_age_of_its_own_replaces_the_learnt_habit()
    {
        var forecast = WhatIf(History(Swapped.Records()), new Scenario { ReplaceAtAge = 5000 });

        Assert.Equal(0, forecast.Breakdown!.PlannedSwaps);
        Near(forecast.Breakdown.Failures, forecast.Mean, 1e-6);
    }

    [Fact]
    public void A_what_if_adds_the_demand_of_its_deliveries()
    {
        var history = History(new KnownFleet().Records());

        var doubled = WhatIf(history, new Scenario { Deliveries = [new ScenarioDelivery(Count: 240)] });

        Near(2 * 240 * 60 / 700.0, doubled.Mean, 0.15);
    }
}
