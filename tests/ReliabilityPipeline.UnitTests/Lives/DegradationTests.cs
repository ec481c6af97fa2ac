using System.Text.Json;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.UnitTests.Lives;

public class DegradationTests
{
    private static readonly WearModel Truth = new(
        new WearShapes(WearShape.Power, WearShape.Power),
        [1, 1.3, 0.9],
        [1, 0.8, 1.5],
        3
    );

    private static WearModel Published(string shape)
    {
        JsonElement p = SharedData
            .Reference("degradation.json")
            .GetProperty("shapes")
            .GetProperty(shape)
            .GetProperty("published");
        return new WearModel(
            WearShapes.Resolve([shape])[0],
            [.. Enumerable.Range(0, 4).Select(k => p.Number($"alpha{k}"))],
            [1, .. Enumerable.Range(1, 3).Select(k => p.Number($"beta{k}"))],
            p.Number("gamma")
        );
    }

    [Theory]
    [InlineData("power-power")]
    [InlineData("power-loglinear")]
    [InlineData("loglinear-power")]
    [InlineData("loglinear-loglinear")]
    public void The_likelihood_and_its_maximum_meet_the_reference(string shape)
    {
        var (expected, data) = (
            SharedData.Reference("degradation.json").GetProperty("shapes").GetProperty(shape),
            WearFile.Read(Shared("fatigue-cracks.csv"))
        );
        Assert.Equal(
            expected.Number("logLikelihoodAtPublished"),
            WearFitter.LogLikelihood(data, Published(shape), 256),
            1e-3
        );
        var fit = DegradationAnalysis
            .Run(data, new DegradationOptions { Shapes = WearShapes.Resolve([shape]), Bootstrap = 0 })
            .Report.Models[0];
        Assert.Equal(expected.Number("maximumLogLikelihood"), fit.LogLikelihood!.Value, 1e-3);
        if (expected.GetProperty("maximum") is { ValueKind: JsonValueKind.Object } maximum)
        {
            Assert.All(maximum.EnumerateObject(), parameter =>
                Near(parameter.Value.GetDouble(), fit.Parameters![parameter.Name], 2e-3)
            );
        }
        else
        {
            Assert.Contains("alpha3", fit.Reason, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Failure_probabilities_meet_the_reference() =>
        Assert.All(
            SharedData
                .Reference("degradation.json")
                .GetProperty("failureProbability")
                .GetProperty("byTime")
                .EnumerateObject(),
            time =>
                Assert.Equal(
                    time.Value.GetDouble(),
                    new WearLife(Published("power-loglinear"), [6.3, 4.9, 2.8]).Cdf(double.Parse(time.Name)),
                    2e-7
                )
        );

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
        var (model, random) = (Truth with { Beta = [1, ownSize, ownSize] }, new SeededRandom(1));
        var failed =
            Enumerable
                .Range(0, 200_000)
                .Count(_ =>
                    Samples.Advance(model, new double[2], age, age + time, random) is var wear
                    && (wear[0] >= 2 || wear[1] >= 1.8)
                ) / 200_000.0;
        Assert.InRange(failed, 0.1, 0.9);
        Assert.Equal(failed, new WearLife(model, [2, 1.8], age).Cdf(time), 0.004);
    }

    [Fact]
    public void An_em_step_raises_the_likelihood()
    {
        var data = Samples.Wear(Truth, 8, 8, new SeededRandom(1));
        var fitter = new WearFitter(data, new WearCoordinates(data, Truth.Shapes, freeScale: true), 128);
        double[] point = [0, 0.3, 1, -0.2, 3, 0.2, 2];
        Assert.True(
            fitter.Expect(fitter.EmStep(point)).Expectations.LogLikelihood
                > fitter.Expect(point).Expectations.LogLikelihood + 1
        );
    }

    [Fact]
    public void The_truth_is_recovered_in_any_units_despite_missing_readings()
    {
        var random = new SeededRandom(2);
        var paths = Samples
            .Wear(Truth, 150, 10, random)
            .Paths.Select(path =>
                path with
                {
                    Readings =
                    [
                        .. path
                            .Readings.Where(_ => random.NextDouble() < 0.8)
                            .Select(reading => new WearReading(
                                5000 * reading.Time,
                                [.. reading.Wear.Select(wear => random.NextDouble() < 0.1 ? double.NaN : wear / 100)]
                            )),
                    ],
                }
            );
        var (report, predictor) = DegradationAnalysis.Run(
            new WearData(["a", "b"], [.. paths]),
            new DegradationOptions
            {
                Thresholds = [0.07, 0.07],
                FreeScale = true,
                Bootstrap = 20,
            }
        );
        Assert.DoesNotContain("independent", report.Selected, StringComparison.Ordinal);
        Near(5000 * new WearLife(Truth, [7, 7]).Mean, report.FailureTime!.Mttf, 0.02);
        Assert.Equal(Truth.Correlation(0, 1, 10), predictor!.Model.Correlation(0, 1, 50_000), 0.07);
    }

    [Fact]
    public void Flat_and_falling_readings_merge_into_the_next_rise()
    {
        var data = WearFile.Read(FileOf("unit,time,a\n1,1,1\n1,2,1\n1,3,0.5\n1,4,3"));
        Assert.Equal(2, data.MergedReadings);
        Assert.Equal(
            [(0.0, 1.0, 1.0), (1, 4, 2)],
            data.Increments.Select(increment =>
                (data.Times[increment.From], data.Times[increment.To], increment.Rises[0])
            )
        );
        Refused("'a' rises fewer than 5 times", () => DegradationAnalysis.Run(data, new DegradationOptions()));
    }
}
