using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Findings;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Part numbers that replace each other share one demand.</summary>
public class SupersessionTests
{
    private const int ChangeDay = 500;

    /// <summary>Spares fitted from the day of the change on are of the new number.</summary>
    private static readonly KnownFleet Changed = new()
    {
        Component = Make.Component("pump") with { Replaces = ["old"] },
        DeliveryShare = 0.3,
        Report = (_, claim) => [claim.At < Today.AddDays(ChangeDay - 1100) ? claim with { Component = "old" } : claim],
    };

    [Fact]
    public void An_old_number_needs_no_declaration_and_its_claims_and_stock_count()
    {
        var counted = $"{Today:O}";
        var history = History(
            Make.Numbered([.. Changed.Records(), Make.Stock("old", counted, 4), Make.Stock("pump", counted, 3)])
        );

        var plan = Plan(history);

        Near(Changed.TrueDemand(), plan.Forecast!.Mean, 0.15);
        Assert.Equal(4 + 3, plan.Action!.OnHand);
        Assert.Contains("The stock of old, which this part replaces, is counted as usable.", plan.Warnings);
        Assert.DoesNotContain(history.Fleet.Findings, finding => finding.Kind == FindingKind.Waiting);
    }

    [Fact]
    public void The_new_number_may_last_longer_than_the_old()
    {
        var fleet = Changed with { ScaleDays = 300, Risk = part => part.FittedDay >= ChangeDay ? 0.25 : 1 };

        var forecast = Forecast(fleet);

        Near(fleet.TrueDemand(), forecast.Mean, 0.25);
        Assert.Contains(forecast.Effects, effect => effect.Kind is EffectKind.Version or EffectKind.Vintage);
    }

    [Fact]
    public void A_chain_is_stocked_under_its_newest_number_alone()
    {
        var records = Changed.Records().Select(record => record is WarrantyRecord claim ? Renumbered(claim) : record);
        var old = Make.Component("old") with { Replaces = ["older"] };
        var fleet = FleetSnapshot.Of(Make.Numbered([.. records, old, Make.Component("older")]), Today);

        var oldest = Plan(fleet.History("older")!);

        Assert.Null(oldest.Forecast);
        Assert.Contains("superseded by pump", Assert.Single(oldest.Warnings));
        Assert.Null(Plan(fleet.History("old")!).Forecast);
        Near(Changed.TrueDemand(), Plan(fleet.History("pump")!).Forecast!.Mean, 0.15);

        static WarrantyRecord Renumbered(WarrantyRecord claim) =>
            claim.At < Changed.TimeOf(ChangeDay / 2) ? claim with { Component = "older" } : claim;
    }

    [Fact]
    public void A_cycle_is_broken_with_a_finding_and_one_number_is_still_stocked()
    {
        var old = Make.Component("old") with { Replaces = ["pump"] };

        var fleet = FleetSnapshot.Of(Make.Numbered([.. Changed.Records(), old]), Today);

        var stocked = Assert.Single(fleet.Components.Keys, number => fleet.SuccessorOf(number) is null);
        Assert.Contains(fleet.Findings, finding => finding.Message.Contains("replacing itself"));
        Near(Changed.TrueDemand(), Plan(fleet.History(stocked)!).Forecast!.Mean, 0.15);
    }

    [Fact]
    public void A_chain_is_cut_after_a_hundred_replacements_with_a_finding()
    {
        var chain = Enumerable
            .Range(1, 5000)
            .Select(n => Make.Component($"p{n:0000}") with { Replaces = [$"p{n - 1:0000}"] });

        var fleet = FleetSnapshot.Of(Make.Numbered([.. chain]), Today);

        // Each piece has 101 numbers, and 5,001 make 50 pieces.
        Assert.Equal("p0100", fleet.SuccessorOf("p0000"));
        Assert.Equal("p0201", fleet.SuccessorOf("p0101"));
        Assert.Equal(49, fleet.Findings.Count(finding => finding.Message.Contains("chain of over 100")));
    }

    [Fact]
    public void One_number_stands_for_at_most_a_thousand_others()
    {
        var kit = Make.Component("kit") with { Replaces = [.. Enumerable.Range(1, 1000).Select(n => $"p{n}")] };
        var newKit = Make.Component("new kit") with { Replaces = ["kit"] };

        var fleet = FleetSnapshot.Of(Make.Numbered([kit, newKit]), Today);

        Assert.Equal("kit", fleet.SuccessorOf("p1000"));
        Assert.Contains(fleet.Findings, finding => finding.Message.Contains("over 1000 older numbers"));
    }
}
