using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.UnitTests.Warranty;

/// <summary>A defect that only some parts of a bad run have dies away, and the reserve must allow for that.</summary>
public class DefectiveRangeTests
{
    [Fact]
    public void The_range_holds_the_claims_of_a_defect_that_has_nearly_run_its_course()
    {
        var random = new SeededRandom(3);
        var maker = new VehicleMaker(months: 44, perMonth: 100, random);
        var sound = VehicleMaker.Life(shape: 1.5, share: 0.03);
        var defect = new Weibull(1.5, 15_000);
        bool IsDefective(MadeVehicle vehicle) =>
            vehicle.Built is { Year: 2023, Month: >= 6 and <= 8 } && random.NextDouble() < 0.4;
        maker.WithPart(
            "pump",
            _ => sound,
            random,
            defectKmOn: vehicle => IsDefective(vehicle) ? defect.Sample(random) : double.PositiveInfinity
        );

        var fleet = FleetSnapshot.Of(maker.Records(), maker.Close);
        var range = WarrantyReview
            .Of(fleet, new WarrantyQuery(), RunSettings.Default.WithoutDiagnostics())
            .Total.ClaimsToCome!;

        Assert.InRange(maker.Claims.Count(claim => claim.ReportedAt > maker.Close), range.Low, range.High);
    }
}
