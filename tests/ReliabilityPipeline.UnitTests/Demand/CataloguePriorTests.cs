using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>Parts with few failures borrow from the catalogue, and from their group.</summary>
public class CataloguePriorTests
{
    private static readonly KnownFleet Small = new() { Vehicles = 40 };

    [Fact]
    public void A_small_catalogue_teaches_nothing()
    {
        var fleet = FleetOf(Parts("seal", count: 4, shape: 3, scaleDays: 1000));

        Assert.Equal(PartPrior.Default, CataloguePriors.Of(fleet).For("seal"));
    }

    [Fact]
    public void Each_group_learns_its_own_shape_and_rate()
    {
        var fleet = FleetOf([.. Parts("seal", 8, shape: 3.5, 1100), .. Parts("board", 8, shape: 1, 10_000)]);

        Near(3.5, CataloguePriors.Of(fleet).For("seal").Shape.Usual, 0.25);
        Near(1, CataloguePriors.Of(fleet).For("board").Shape.Usual, 0.35);
        Assert.InRange(CataloguePriors.Of(fleet).For("board").Rate!.Usual, 0.5 / 10_000, 2.0 / 10_000);
        Assert.Equal(CataloguePriors.Of(fleet).Catalogue, CataloguePriors.Of(fleet).For("unheard of"));
    }

    [Fact]
    public void A_part_that_has_not_failed_is_expected_to_be_more_like_its_catalogue()
    {
        var unfailed = Parts("pump", count: 1, shape: 1, scaleDays: 1e9);
        double Expected(IEnumerable<FieldRecord> others) =>
            Plan(FleetOf([.. unfailed, .. others]).History("pump 0")!).Forecast!.Mean;

        var amongIdle = Expected(Parts("other", count: 14, shape: 1, scaleDays: 300_000));
        var amongBusy = Expected(Parts("other", count: 14, shape: 1, scaleDays: 10_000));

        // The others take 40 × 60 ÷ 10,000 spares each in a horizon.
        Assert.InRange(amongBusy, 2 * amongIdle, 0.24);
    }

    private static FleetSnapshot FleetOf(IEnumerable<FieldRecord> parts)
    {
        var vehicles = Small.Records().Where(record => record is VehicleRecord or UsageRecord);
        return FleetSnapshot.Of([.. vehicles, .. parts], Today);
    }

    /// <summary>The declarations and claims of a group of like parts.</summary>
    private static List<FieldRecord> Parts(string group, int count, double shape, double scaleDays)
    {
        var records = new List<FieldRecord>();
        for (var part = 0; part < count; part++)
        {
            var component = Make.Component($"{group} {part}") with { Group = group };
            var fleet = Small with { Component = component, Shape = shape, ScaleDays = scaleDays, Seed = 100 * part };
            var own = fleet.Records().Where(record => record is ComponentRecord or WarrantyRecord);
            records.AddRange(own.Select(record => record with { Id = $"{component.Component} {record.Id}" }));
        }

        return records;
    }
}
