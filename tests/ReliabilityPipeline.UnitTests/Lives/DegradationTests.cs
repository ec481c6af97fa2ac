using System.Text.Json;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The wear model, against the published fit to the fatigue cracks and against simulation.</summary>
public class DegradationTests
{
    private static readonly WearModel Truth = new(
        new WearShapes(WearShape.Power, WearShape.Power),
        Alpha: [1, 1.3, 0.9],
        Beta: [1, 0.8, 1.5],
        Gamma: 3
    );

    private static JsonElement Reference => SharedData.Reference("degradation.json");

    [Theory]
    [InlineData("power-power")]
    [InlineData("power-loglinear")]
    [InlineData("loglinear-power")]
    [InlineData("loglinear-loglinear")]
    public void The_likelihood_and_its_maximum_meet_the_reference(string shape)
    {
        var expected = Reference.At("shapes", shape);
        var data = InspectionFile.Read(Shared("fatigue-cracks.csv"));
        var options = new DegradationOptions { Shapes = WearShapes.Resolve([shape]), Bootstrap = 0 };

        var atPublished = WearFitter.LogLikelihood(data, Published(shape), 256);
        var fit = DegradationAnalysis.Run(data, options).Report.Models[0];

        Assert.Equal(expected.Number("logLikelihoodAtPublished"), atPublished, 1e-3);
        Assert.Equal(expected.Number("maximumLogLikelihood"), fit.LogLikelihood!.Value, 1e-3);
        var referenceHasParameters = expected.At("maximum").ValueKind == JsonValueKind.Object;
        if (referenceHasParameters)
        {
            foreach (var parameter in expected.Fields("maximum"))
            {
                Near(parameter.Value.GetDouble(), fit.Parameters![parameter.Name], 2e-3);
            }
        }
        else
        {
            Assert.Contains("alpha3", fit.Reason, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Failure_probabilities_meet_the_reference()
    {
        var life = new WearLife(Published("power-loglinear"), [6.3, 4.9, 2.8]);

        foreach (var expected in Reference.Fields("failureProbability", "byTime"))
        {
            var time = double.Parse(expected.Name);
            Assert.Equal(expected.Value.GetDouble(), life.Cdf(time), 2e-7);
        }
    }

    [Theory]
    [InlineData(0.8, 0.0, 3.0)]
    [InlineData(0.8, 4.0, 2.2)]
    [InlineData(0.02, 0.0, 6.0)]
    public void Failure_probabilities_agree_with_simulation_also_where_the_common_effect_crosses_alone(
        double ownSize,
        double age,
        double time
    )
    {
        const int Paths = 200_000;
        double[] wearToGo = [2, 1.8];
        var model = Truth with { Beta = [1, ownSize, ownSize] };
        var random = new SeededRandom(1);
        var simulated = Generate(Paths, _ => Samples.Advance(model, new double[2], age, age + time, random));
        var shareFailed = simulated.Count(wear => wear[0] >= wearToGo[0] || wear[1] >= wearToGo[1]) / (double)Paths;

        var probability = new WearLife(model, wearToGo, age).Cdf(time);

        Assert.InRange(shareFailed, 0.1, 0.9);
        Assert.Equal(shareFailed, probability, 0.004);
    }

    [Fact]
    public void An_em_step_raises_the_likelihood()
    {
        var data = Samples.Wear(Truth, units: 8, inspections: 8, new SeededRandom(1));
        var fitter = new WearFitter(data, new WearCoordinates(data, Truth.Shapes, freeScale: true), 128);
        double[] start = [0, 0.3, 1, -0.2, 3, 0.2, 2];

        var next = fitter.EmStep(start);

        var after = fitter.Expect(next).Expectations.LogLikelihood;
        var before = fitter.Expect(start).Expectations.LogLikelihood;
        Assert.True(after > before + 1);
    }

    [Fact]
    public void The_truth_is_recovered_in_any_units_despite_missing_readings()
    {
        const double TimeFactor = 5000;
        var random = new SeededRandom(2);
        var complete = Samples.Wear(Truth, units: 150, inspections: 10, random);
        var data = new WearData(
            ["a", "b"],
            [.. complete.Paths.Select(path => WithGapsInOtherUnits(path, TimeFactor, random))]
        );
        var options = new DegradationOptions
        {
            Thresholds = [0.07, 0.07],
            FreeScale = true,
            Bootstrap = 20,
        };

        var (report, predictor) = DegradationAnalysis.Run(data, options);

        Assert.DoesNotContain("independent", report.Selected, StringComparison.Ordinal);
        Near(TimeFactor * new WearLife(Truth, [7, 7]).Mean, report.FailureTime!.Mttf, 0.02);
        Assert.Equal(Truth.Correlation(0, 1, 10), predictor!.Model.Correlation(0, 1, 10 * TimeFactor), 0.07);
    }

    [Fact]
    public void Flat_and_falling_readings_merge_into_the_next_rise()
    {
        const string Table = """
            unit,time,a
            1,1,1
            1,2,1
            1,3,0.5
            1,4,3
            """;

        var data = InspectionFile.Read(FileOf(Table));

        Assert.Equal(2, data.MergedReadings);
        Assert.Equal([0, 1], data.Increments.Select(increment => data.Times[increment.From]));
        Assert.Equal([1, 4], data.Increments.Select(increment => data.Times[increment.To]));
        Assert.Equal([1, 2], data.Increments.Select(increment => increment.Rises[0]));
        Refused("'a' rises fewer than 5 times", () => DegradationAnalysis.Run(data, new DegradationOptions()));
    }

    /// <summary>The model with the estimates that the paper prints.</summary>
    private static WearModel Published(string shape)
    {
        var estimates = Reference.At("shapes", shape, "published");
        var alpha = Generate(4, k => estimates.Number($"alpha{k}"));
        var beta = Generate(4, k => k == 0 ? 1 : estimates.Number($"beta{k}"));
        return new WearModel(WearShapes.Resolve([shape])[0], alpha, beta, estimates.Number("gamma"));
    }

    /// <summary>Drops a fifth of the readings and a tenth of the other values, and divides wear by 100.</summary>
    private static WearPath WithGapsInOtherUnits(WearPath path, double timeFactor, SeededRandom random)
    {
        var kept = new List<WearReading>();
        foreach (var reading in path.Readings)
        {
            if (random.NextDouble() < 0.8)
            {
                var wear = reading.Wear.Select(value => random.NextDouble() < 0.1 ? double.NaN : value / 100);
                kept.Add(new WearReading(timeFactor * reading.Time, [.. wear]));
            }
        }

        return path with
        {
            Readings = [.. kept],
        };
    }
}
