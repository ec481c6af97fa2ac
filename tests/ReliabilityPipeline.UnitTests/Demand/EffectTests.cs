using ReliabilityPipeline.Fleet.Learning.Hazard;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>What a generated fleet's failures depend on is found, said and stocked for, and nothing else is.</summary>
public class EffectTests
{
    private static readonly KnownFleet Plain = new() { Shape = 1.5 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Nothing_is_found_in_a_plain_fleet(int seed)
    {
        var fleet = Plain with
        {
            Seed = seed,
            Describe = (i, vehicle) => vehicle with { Depot = $"D{i % 3}", Model = $"M{i % 4}" },
        };

        var plan = Plan(History(fleet.Records()));

        Assert.Empty(plan.Forecast!.Effects);
        Assert.Empty(plan.Warnings);
        Near(fleet.TrueDemand(), plan.Forecast.Mean, 0.15);
        Near(1, plan.Forecast.Methods.Sum(method => method.Weight), 1e-9);
    }

    [Fact]
    public void A_bad_lot_is_named_with_its_ratio_and_its_share_of_the_demand()
    {
        var fleet = Plain with
        {
            Describe = (i, vehicle) =>
                vehicle with
                {
                    Attributes = new Dictionary<string, string> { ["lot"] = $"L-{i % 6}" },
                },
            Risk = part => part.Vehicle % 6 == 2 ? 4 : 1,
        };

        var effect = Found(fleet, EffectKind.Cohort);

        Near(4, effect.Ratio, 0.25);
        Near(fleet.TrueDemand(counts: part => part.Vehicle % 6 == 2) / fleet.TrueDemand(), effect.ShareOfDemand, 0.2);
        Assert.Matches(@"^Lot L-2 fails \d\.\d times as often as the rest, and is \d\d% of the", effect.Sentence);
    }

    [Fact]
    public void A_harsh_depot_gets_a_level_of_its_own()
    {
        var fleet = Plain with
        {
            Describe = (i, vehicle) => vehicle with { Depot = i % 3 == 0 ? "coast" : $"inland {i % 3}" },
            Risk = part => part.Vehicle % 3 == 0 ? 3 : 1,
        };

        var plan = Plan(History(fleet.Records()));

        Assert.Equal("depot coast", Assert.Single(plan.Forecast!.Effects).Subject);
        Near(fleet.TrueDemand(counts: part => part.Vehicle % 3 == 0), plan.Depots[0].ExpectedDemand, 0.2);
        Near(fleet.TrueDemand(counts: part => part.Vehicle % 3 == 1), plan.Depots[1].ExpectedDemand, 0.25);
        Near(plan.Forecast.Mean, plan.Depots.Sum(depot => depot.ExpectedDemand), 0.02);
    }

    [Fact]
    public void A_bad_version_of_the_part_is_named()
    {
        var fleet = Plain with
        {
            Report = (_, claim) => [claim with { PartVersion = claim.At.Day % 3 == 0 ? "B" : "A" }],
            Risk = part => part.IsReplacement && Plain.TimeOf(part.FittedDay).Day % 3 == 0 ? 5 : 1,
        };

        var effect = Found(fleet, EffectKind.Version);

        Near(5, effect.Ratio, 0.35);
        Assert.StartsWith("Version B fails ", effect.Sentence);
    }

    [Fact]
    public void A_design_fix_shows_as_a_better_vintage()
    {
        var fleet = Plain with { Vehicles = 400, ScaleDays = 400, Risk = part => part.FittedDay >= 600 ? 0.25 : 1 };

        var effect = Found(fleet, EffectKind.Vintage);

        // Day 600 is in January 2025.
        Near(0.25, effect.Ratio, 0.35);
        Assert.Matches(
            @"^Parts fitted since about ((Nov|Dec)ember 2024|(January|February|March) 2025)",
            effect.Sentence
        );
    }

    [Fact]
    public void Weak_replacements_are_told_from_the_originals()
    {
        var effect = Found(Plain with { Risk = part => part.IsReplacement ? 3 : 1 }, EffectKind.Replacement);

        Near(3, effect.Ratio, 0.3);
        Assert.StartsWith("Replacement parts fail ", effect.Sentence);
    }

    [Fact]
    public void Lemons_are_told_from_weak_replacements()
    {
        var fleet = Plain with { Shape = 1, Risk = part => part.Vehicle % 10 == 0 ? 8 : 1 };

        var effect = Found(fleet, EffectKind.Vehicle);

        // Each vehicle's own risk is shrunk towards the fleet's.
        Assert.InRange(effect.Ratio, 3, 9);
        Assert.StartsWith("Some vehicles fail again and again", effect.Sentence);
    }

    [Theory]
    [InlineData(182, "(June|July|August)")]
    [InlineData(0, "(December|January|February)")]
    public void A_season_is_found_and_the_coming_months_are_stocked_for(int peakDayOfYear, string peak)
    {
        var years = Plain with { Days = 1500, ScaleDays = 500 };
        var byDay = Generate(1600, day => Math.Cos(2 * Math.PI * (years.TimeOf(day).DayOfYear - peakDayOfYear) / 365));

        var effect = Found(years with { Risk = part => Math.Exp(0.7 * byDay[part.Day]) }, EffectKind.Season);

        Near(Math.Exp(2 * 0.7), effect.Ratio, 0.3);
        Assert.Matches($"^Failures follow the year: they peak around {peak}", effect.Sentence);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(0.3)]
    public void The_level_follows_a_step_in_the_rate(double step)
    {
        var fleet = Plain with { Shape = 1, ScaleDays = 300, Risk = part => part.Day > 850 ? step : 1 };

        var effect = Found(fleet, EffectKind.Level);

        Assert.Equal(step > 1, effect.Ratio > 1);
        Assert.StartsWith("The failure rate has moved", effect.Sentence);
    }

    [Fact]
    public void A_lull_that_ended_long_ago_does_not_lower_the_level()
    {
        var fleet = Plain with { Shape = 1, Days = 1500, Risk = part => part.Day is > 600 and < 800 ? 0.2 : 1 };

        Near(fleet.TrueDemand(), Forecast(fleet).Mean, 0.2);
    }

    /// <summary>Asserts that this is the only effect found, and that the forecast is near the truth.</summary>
    private static HazardEffect Found(KnownFleet fleet, EffectKind kind)
    {
        var forecast = Forecast(fleet);

        var effect = Assert.Single(forecast.Effects);
        Assert.Equal(kind, effect.Kind);

        // A move of the calendar is hedged with the past, but must still remove most of the error of age alone.
        var truth = fleet.TrueDemand();
        var isOfCalendar = kind is EffectKind.Season or EffectKind.Level;
        var tolerance = isOfCalendar ? Math.Abs(forecast.PlugIn!.Mean - truth) / 2 : 0.25 * truth;
        Assert.Equal(truth, forecast.Mean, tolerance);
        return effect;
    }
}
