using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.UnitTests.Warranty;

/// <summary>A defect that only some parts of a bad run have dies away.</summary>
public class DefectiveRangeTests
{
    private const double DefectiveShare = 0.4;
    private static readonly Weibull Sound = VehicleMaker.Life(shape: 1.5, share: 0.03);
    private static readonly Weibull Defect = new(1.5, 15_000);
    private static readonly RunSettings Settings = RunSettings.Default.WithoutDiagnostics();

    [Fact]
    public void The_range_holds_the_claims_of_a_defect_that_has_nearly_run_its_course()
    {
        var maker = MakerWithBadRun(months: 44, perMonth: 100);
        var fleet = FleetSnapshot.Of(maker.Records(), maker.Close);

        var range = WarrantyReview.Of(fleet, new WarrantyQuery(), Settings).Total.ClaimsToCome!;

        Assert.InRange(maker.Claims.Count(claim => claim.ReportedAt > maker.Close), range.Low, range.High);
    }

    [Fact]
    public void The_outlook_lets_it_die_away_too()
    {
        var maker = MakerWithBadRun(months: 44, perMonth: 100);
        var badRun = maker.Vehicles.Where(IsOfBadRun).Select(vehicle => vehicle.Name).ToHashSet();
        var run = RunOf(maker);
        var input = run.VehiclesUnder(Assumptions.None, run.Methods);
        var struck = input.Fleet.Vehicles.Where(group =>
            badRun.Contains(run.History.Fleet.Vehicles[group.Played!.Value].History.Id)
        );
        var ofBadRun = input with { Fleet = input.Fleet with { Vehicles = [.. struck] } };

        var outlook = ofBadRun
            .Engine(ForecastOptions.For(run.History), CancellationToken.None)
            .ByMonth([3 * Days.PerYear]);

        // The claims end with the cover, by when the defect has struck nearly all that it will.
        var toCome = maker.Claims.Count(claim => badRun.Contains(claim.Vehicle) && claim.At > maker.Close);
        Assert.InRange(toCome, outlook.Cumulative[0].Quantile(0.05), outlook.Cumulative[0].Quantile(0.95));
    }

    [Fact]
    public void Without_mileages_the_alerts_chart_gives_the_share_that_fails_by_each_day_in_service()
    {
        var maker = MakerWithBadRun(months: 47, perMonth: 400, seed: 4);
        var run = RunOf(maker);
        var alert = run.Alerts([])
            .Select(condition => condition.Evidence)
            .OfType<RateEvidence>()
            .MaxBy(rate => rate.Observed)!;

        var report = CohortReport.Of(run.History, alert);

        var oldest = report.ByAge.Last(point => point.InCohort is not null);
        double Per1000By(MadeVehicle vehicle)
        {
            var km = vehicle.KmPerDay * oldest.Age;
            return 1000 * (1 - Sound.Survival(km) * (1 - DefectiveShare * Defect.Cdf(km)));
        }

        Assert.Equal("calendar", report.ScaleOfAges);
        var truth = maker.Vehicles.Where(IsOfBadRun).Average(Per1000By);
        Assert.Equal(truth, oldest.InCohort!.Value, tolerance: 0.15 * truth);
    }

    private static bool IsOfBadRun(MadeVehicle vehicle) => vehicle.Built is { Year: 2023, Month: >= 6 and <= 8 };

    private static VehicleMaker MakerWithBadRun(int months, int perMonth, int seed = 3)
    {
        var random = new SeededRandom(seed);
        double DefectKm(MadeVehicle vehicle) =>
            IsOfBadRun(vehicle) && random.NextDouble() < DefectiveShare
                ? Defect.Sample(random)
                : double.PositiveInfinity;

        return new VehicleMaker(months, perMonth, random).WithPart("pump", _ => Sound, random, defectKmOn: DefectKm);
    }

    private static ComponentRun RunOf(VehicleMaker maker)
    {
        var fleet = FleetSnapshot.Of(maker.Records(), maker.Close);
        return new ComponentRun(fleet, fleet.Components["pump"], Settings).Forecasting;
    }
}
