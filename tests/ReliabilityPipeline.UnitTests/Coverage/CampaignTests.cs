using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.UnitTests.Demand;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Coverage;

/// <summary>A recall is a finite job, whether or not a record declares it.</summary>
public class CampaignTests
{
    private static readonly KnownFleet Sound = new() { Vehicles = 300, ScaleDays = 20_000 };

    private static readonly CampaignRecord Recall = new()
    {
        Id = "r",
        Campaign = "R1",
        Component = "pump",
        At = Today.AddDays(-200),
    };

    [Theory]
    [InlineData(false, null)]
    [InlineData(false, "R1")]
    [InlineData(true, null)]
    public void A_recall_needs_no_more_spares_than_it_has_vehicles_left(bool isDeclared, string? named)
    {
        var swaps = Swaps(vehicle => vehicle % 30 != 15).Select(swap => swap with { Campaign = named });

        var forecast = Forecast(
            Make.Numbered([.. Sound.Records(), .. swaps, .. isDeclared ? [Recall] : Array.Empty<FieldRecord>()]),
            hasOutlook: true
        );

        Assert.InRange(forecast.Breakdown!.Campaigns, 4, 10);
        Assert.Equal(0, forecast.Breakdown.PlannedSwaps);
        Near(forecast.Mean, forecast.Breakdown.Total(), 1e-6);
        Assert.InRange(forecast.Outlook!.Months[^1].Mean, 10, 10 + 2 * Sound.TrueDemand(days: 1096));
    }

    [Fact]
    public void A_recall_that_has_not_begun_is_stocked_for_and_ends_with_its_vehicles()
    {
        var ofHundred = Recall with { At = Today, Vehicles = Generate(100, KnownFleet.NameOf) };
        var plain = Forecast(Sound, hasOutlook: true);

        var recalled = Forecast([.. Sound.Records(), ofHundred], hasOutlook: true);

        Assert.InRange(recalled.Breakdown!.Campaigns, 20, 60);
        Assert.InRange(recalled.StockLevel, 50, 100 + plain.StockLevel);
        Assert.InRange(recalled.Outlook!.Months[^1].Mean - plain.Outlook!.Months[^1].Mean, 80, 100);
    }

    [Fact]
    public void A_declared_recall_finds_its_swaps_among_claims_that_are_not_marked()
    {
        var swaps = Swaps(vehicle => vehicle % 30 != 15).ToList();
        var unmarked = swaps.Select(swap => swap with { Outcome = ClaimOutcome.Failure });

        var forecast = Forecast(Make.Numbered([.. Sound.Records(), .. unmarked, Recall]));

        Assert.InRange(forecast.Mean, 4, 10 + 2 * Sound.TrueDemand());
        Assert.Equal(
            0,
            History([.. Sound.Records(), Recall]).Removals.Count(removal => removal.Cause == RemovalCause.Preventive)
        );
    }

    [Fact]
    public void A_recall_of_scattered_vehicles_is_over_when_its_swaps_stop()
    {
        var swaps = Generate(100, swap =>
            Make.Claim(KnownFleet.NameOf(3 * (swap * 37 % 100)), "pump", $"{Today.AddDays(-40 - swap / 2.0):O}") with
            {
                Outcome = ClaimOutcome.Preventive,
            }
        );

        var history = History(Make.Numbered([.. Sound.Records(), .. swaps, Make.Complete($"{Today:O}")]));

        Assert.Single(Campaigns.Of(history));
        Assert.InRange(Plan(history).Forecast!.Breakdown!.Campaigns, 0, 5);
    }

    [Fact]
    public void The_first_swaps_of_a_policy_are_no_campaign()
    {
        var policy = Sound with { SwapAge = 800 };

        Assert.Empty(Campaigns.Of(History(policy.Records())));
    }

    /// <summary>Owners come at a steady rate, in about 50 days, whatever their vehicle's age.</summary>
    private static IEnumerable<WarrantyRecord> Swaps(Func<int, bool> hasCome)
    {
        var random = new SeededRandom(1);
        return Enumerable
            .Range(0, Sound.Vehicles)
            .Where(hasCome)
            .Select(vehicle =>
                Make.Claim(
                    KnownFleet.NameOf(vehicle),
                    "pump",
                    $"{Recall.At.AddDays(50 * random.NextExponential() % 200):O}"
                ) with
                {
                    Outcome = ClaimOutcome.Preventive,
                }
            );
    }
}
