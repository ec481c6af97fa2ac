using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>The cautions on a level are for a planner.</summary>
public class CautionTests
{
    private const string Jargon = "(?i)K-S|EIC|bootstrap|weibull|cold-start|phase-type|candidate|posterior|p = ";

    [Theory]
    [InlineData(0, "With no failure so far")]
    [InlineData(1, "With only 1 failure,")]
    [InlineData(7, "With only 7 failures,")]
    public void Few_failures_are_told_in_plain_words(int failures, string caution)
    {
        var cautions = new ComponentRun(Pumps(failures), Publishing.Quick).Published.Warnings;

        Assert.Contains(cautions, text => text.StartsWith(caution, StringComparison.Ordinal));
        Assert.DoesNotMatch(Jargon, string.Join(" ", cautions));
    }

    [Fact]
    public void A_rejected_model_is_told_in_plain_words_and_keeps_its_own_warning()
    {
        var settings = Publishing.Quick with
        {
            Selection = Publishing.Quick.Selection with { Bootstrap = 40, Diagnostics = true },
        };
        var run = new ComponentRun(Pumps(failures: 60), settings);

        var cautions = string.Join(" ", run.Published.Warnings);

        Assert.Contains("none of the usual patterns", cautions, StringComparison.Ordinal);
        Assert.DoesNotMatch(Jargon, cautions);
        Assert.Contains("K-S", run.Selection.Report.Warnings[0], StringComparison.Ordinal);
    }

    /// <summary>A vehicle comes every five days. Its pump fails after about 30 days or 200, which no Weibull gives.</summary>
    private static ComponentHistory Pumps(int failures)
    {
        var close = Dates.Utc(2024, 1, 1);
        string Day(int vehicle, int age) => $"{close.AddDays(5 * vehicle + age - 500):O}";

        var vehicles = Enumerable.Range(0, 100).Select(index => Make.Vehicle($"V{index}", Day(index, age: 0)));
        var claims = Enumerable
            .Range(0, failures)
            .Select(index => Make.Claim($"V{index}", "pump", Day(index, (index % 2 == 0 ? 30 : 200) + index % 5)));
        FieldRecord[] records = [Make.Component("pump"), .. vehicles, .. claims];

        var fleet = FleetSnapshot.Of(records.Select((record, index) => record with { Id = $"{index}" }), close);
        return ComponentHistory.Pooled(fleet, fleet.Components["pump"]);
    }
}
