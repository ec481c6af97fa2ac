using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>Samples from known truths.</summary>
public static class Samples
{
    /// <param name="watch">Gives each unit its entry and its censoring age.</param>
    public static LifeData Observe(
        LifeDistribution truth,
        int units,
        Func<SeededRandom, (double Entry, double End)> watch,
        SeededRandom random
    ) =>
        new(
            Enumerable
                .Range(0, units)
                .Select(_ =>
                {
                    var (entry, end) = watch(random);
                    var life = entry > 0 ? truth.SampleBeyond(entry, random) : truth.Sample(random);
                    return life < end ? Lifetime.Failure(life, entry) : Lifetime.Survivor(end, entry);
                })
        );

    /// <summary>Inspected at times 1, 2, and so on.</summary>
    public static WearData Wear(WearModel truth, int units, int inspections, SeededRandom random) =>
        new(
            [.. Enumerable.Range(1, truth.Alpha.Count - 1).Select(k => $"pc{k}")],
            [
                .. Enumerable
                    .Range(0, units)
                    .Select(unit =>
                    {
                        var wear = new double[truth.Alpha.Count - 1];
                        return new WearPath(
                            $"{unit}",
                            [
                                .. Enumerable
                                    .Range(1, inspections)
                                    .Select(time => new WearReading(
                                        time,
                                        [.. Advance(truth, wear, time - 1, time, random)]
                                    )),
                            ]
                        );
                    }),
            ]
        );

    /// <summary>Follows one path in small steps until a characteristic has used up what was left to it.</summary>
    public static double TimeToThreshold(
        WearModel truth,
        double[] wearToGo,
        double age,
        double step,
        SeededRandom random
    )
    {
        var (wear, time) = (new double[wearToGo.Length], 0.0);
        for (; !wear.Where((value, k) => value >= wearToGo[k]).Any(); time += step)
        {
            Advance(truth, wear, age + time, age + time + step, random);
        }

        return Math.Max(0, time - step / 2);
    }

    public static double[] Advance(WearModel truth, double[] wear, double from, double to, SeededRandom random)
    {
        var common = WearModel.Draw(truth.Drift(0, from, to), truth.Gamma, random);
        for (var k = 0; k < wear.Length; k++)
        {
            wear[k] += common + WearModel.Draw(truth.Drift(k + 1, from, to), truth.Gamma, random);
        }

        return wear;
    }
}
