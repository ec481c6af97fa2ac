using ReliabilityPipeline.Contracts.Records;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Levels from records that are young or thin.</summary>
public class YoungFleetTests
{
    [Theory]
    [InlineData(5, 12)]
    [InlineData(5, 4)]
    [InlineData(20, 40)]
    public void A_few_days_of_claims_give_a_level_near_their_pace(int days, int claims)
    {
        var atThatPace = claims * 60.0 / days;

        var forecast = Forecast(Fleet(Make.Component("pump"), days, claims));

        Assert.InRange(forecast.Mean, 0.8 * atThatPace, 1.4 * atThatPace);
        Assert.InRange(forecast.StockLevel, 1.2 * atThatPace, 2.7 * atThatPace);
    }

    [Fact]
    public void Claims_with_no_reading_yet_give_the_level_of_a_part_on_the_calendar()
    {
        var inKilometres = Make.Component("pump", "km") with { Prior = new MeanLifePrior(80_000, 2) };

        var plan = Plan(History(Fleet(inKilometres, days: 200, claims: 30)));

        Assert.Equal(
            Forecast(Fleet(Make.Component("pump"), days: 200, claims: 30)).StockLevel,
            plan.Forecast!.StockLevel
        );
        Assert.Contains(plan.Warnings, warning => warning.Contains("goes by the claims per day"));
    }

    [Fact]
    public void No_one_claim_moves_the_level_by_a_cliff()
    {
        var component = Make.Component("pump") with { LeadTimeDays = 335 };

        var levels = Generate(12, more => Forecast(Fleet(component, days: 700, claims: 6 + more)).StockLevel);

        // At a steady pace one claim adds at most a sixth, and a whole spare for rounding.
        Assert.All(levels.Zip(levels[1..]), step => Assert.InRange(step.Second, step.First - 1, 1.17 * step.First + 1));
    }

    /// <summary>A thousand vehicles of one age, with claims spread evenly over their days.</summary>
    private static List<FieldRecord> Fleet(ComponentRecord component, int days, int claims)
    {
        string Ago(double back) => $"{Today.AddDays(-back):O}";

        var vehicles = Generate(1000, i => Make.Vehicle($"{i}", Ago(days)));
        var failures = Generate(claims, i => Make.Claim($"{i}", "pump", Ago(days * (i + 0.5) / claims)));
        return Make.Numbered([component, Make.Complete(Ago(0)), .. vehicles, .. failures]);
    }
}
