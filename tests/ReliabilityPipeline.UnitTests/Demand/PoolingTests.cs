using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Pooled vehicles and checkpoints, held against playing every vehicle up to today.</summary>
public class PoolingTests
{
    private const int Vehicles = 2000;

    /// <summary>Enough for selections to rest on checkpoints.</summary>
    private const int Components = 14;

    private static readonly DateTime End = Dates.Utc(2024, 1, 1);

    /// <summary>The pump fails about a hundred times; the other components never do.</summary>
    private static readonly List<FieldRecord> Catalogue = Make.Numbered([
        .. Messages.Fleet(Vehicles, Messages.Part("pump", scale: 100_000)).Records(),
        .. Generate(Components - 1, index => Make.Component($"part-{index}", "km")),
    ]);

    private static readonly FleetSnapshot Fleet = FleetSnapshot.Of(Catalogue, Today);

    [Fact]
    public void Pools_keep_every_unit_and_failure_in_far_fewer_rows()
    {
        var exact = Fleet.History("pump")!;
        var pooled = Fleet.PooledHistory("pump")!;

        Assert.Equal(Vehicles, pooled.Vehicles);
        Assert.Equal(Catalogue.OfType<WarrantyRecord>().Count(), pooled.Lifetimes.Failures);
        Assert.Equal(exact.Lifetimes.Units, pooled.Lifetimes.Units);
        Near(exact.Lifetimes.Exposure, pooled.Lifetimes.Exposure, 0.01);
        Assert.InRange(pooled.Lives.Count, 1, exact.Lives.Count / 2);
    }

    [Fact]
    public void Pools_and_checkpoints_move_the_forecast_by_little()
    {
        var exact = Plan(Fleet.History("pump")!).Forecast!;
        var history = Fleet.PooledHistory("pump")!;

        var pooled = Plan(history).Forecast!;

        Assert.NotSame(history, history.ForSelection);
        Near(exact.Mean, pooled.Mean, 0.03);
        Assert.InRange(pooled.StockLevel, exact.StockLevel - 1, exact.StockLevel + 1);
    }

    [Fact]
    public void A_days_readings_reach_every_forecast_and_hardly_any_selection()
    {
        var lastReadings = Catalogue.OfType<UsageRecord>().Where(reading => reading.At == End);
        var nextDay = lastReadings.Select(reading =>
            Make.Reading(reading.Vehicle, $"{End.AddDays(1):O}", reading.Counters!["km"] + 20)
        );

        var later = FleetSnapshot.Of(Make.Numbered([.. Catalogue, .. nextDay]), Today);

        // One component in 28 passes its checkpoint on any day.
        Assert.InRange(Changed(later, DigestOfFit).Count, 0, 2);
        Assert.Equal(Components, Changed(later, DigestOfInputs).Count);
    }

    [Fact]
    public void A_claim_touches_only_its_own_component()
    {
        var claim = Make.Claim("V000007", "part-3", $"{End.AddDays(-1):O}");

        var later = FleetSnapshot.Of(Make.Numbered([.. Catalogue, claim]), Today);

        Assert.Equal(["part-3"], Changed(later, DigestOfFit));
        Assert.Equal(["part-3"], Changed(later, DigestOfInputs));
        Assert.Equal(1, later.PooledHistory("part-3")!.ForSelection.Lifetimes.Failures);
    }

    [Fact]
    public void A_corrected_old_reading_reaches_the_selection()
    {
        var corrected = Catalogue.Select(record =>
            record is UsageRecord { Vehicle: "V000007" } reading && reading.At.Year >= 2023
                ? Make.Reading(reading.Vehicle, $"{reading.At:O}", reading.Counters!["km"] + 5000) with
                {
                    Id = reading.Id,
                }
                : record
        );
        var claim = Make.Claim("V000007", "part-3", "2023-06-01") with { Id = "claim" };

        var before = FleetSnapshot.Of([.. Catalogue, claim], Today);
        var after = FleetSnapshot.Of([.. corrected, claim], Today);

        Near(AgeAtFailure(before) + 5000, AgeAtFailure(after), 1e-6);
        Assert.NotEqual(DigestOfFit(before, "part-3"), DigestOfFit(after, "part-3"));
    }

    private static double AgeAtFailure(FleetSnapshot fleet) =>
        fleet.PooledHistory("part-3")!.ForSelection.Lifetimes.Rows.Single(row => row.IsExact).Lower;

    private static long DigestOfFit(FleetSnapshot fleet, string component) =>
        ComponentHistory.ForSelectionOf(fleet, fleet.Components[component]).DigestOfFit;

    private static long DigestOfInputs(FleetSnapshot fleet, string component) => InputDigests.Of(fleet, component);

    private static List<string> Changed(FleetSnapshot later, Func<FleetSnapshot, string, long> digestOf) =>
        [.. Fleet.Components.Keys.Where(component => digestOf(Fleet, component) != digestOf(later, component))];
}
