using System.Text.Json;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>The numbers behind the test for drift.</summary>
public class DriftFilterTests
{
    [Theory]
    [InlineData(0.7, 3, 2.0)]
    [InlineData(0.7, 20, 10.0)]
    [InlineData(0.7, 400, 100.0)]
    [InlineData(-0.9, 2, 5.0)]
    [InlineData(-0.9, 0, 1.0)]
    public void The_evidence_for_a_step_over_six_periods_meets_direct_integration(
        double usualStep,
        int failures,
        double expected
    )
    {
        const int periods = 6;
        var size = new StepSize(usualStep, Spread: 0.3, Chance: 1);
        var unchanged = new HazardBelief(layerWeights: 0, logPrior: 0);
        var changed = unchanged.WithStep(size, period: 0);
        var row = new double[HazardBelief.SizeFor(0)];
        row[HazardBelief.Step] = 1;
        var design = new PeriodDesign([new AgeCell(0, Usage: 1, failures, LogAge: 0, expected)], row, row.Length);

        for (var period = 0; period < periods; period++)
        {
            unchanged.Learn(design);
            changed.Learn(design);
        }

        // Relative to the highest likelihood ratio that any step could reach, so that nothing overflows.
        double LogRatio(double step) => periods * (failures * step - expected * (Math.Exp(step) - 1));
        var highest = failures > 0 ? LogRatio(Math.Log(failures / expected)) : 0;
        double Weighted(double step) => Normal.PDF(size.Mean, size.Spread, step) * Math.Exp(LogRatio(step) - highest);
        var exact = highest + Math.Log(Integrate.GaussLegendre(Weighted, -3, 3, order: 1024));

        Assert.Equal(exact, changed.LogWeight - unchanged.LogWeight, tolerance: 0.1 + 0.03 * Math.Abs(exact));
    }

    [Theory]
    [InlineData("backblaze-st3000")]
    [InlineData("titan-gpu")]
    public void A_real_fleet_that_is_known_to_have_turned_bad_raises_an_alarm(string name)
    {
        using var file = InputFile.Open(SharedData.Require($"fleets/{name}.jsonl"));
        var fleet = FleetSnapshot.Of(RecordFile.ReadAll(file), Dates.Utc(2026, 1, 1));

        var report = new DriftDetector(fleet, fleet.Components.Values.Single(), new DriftOptions()).Run();

        Assert.InRange(report.Alarms, 1, 20);
        Assert.DoesNotContain("NaN", JsonSerializer.Serialize(report));
    }
}
