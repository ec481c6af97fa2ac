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
    )
    {
        var rows = new Lifetime[units];
        for (var unit = 0; unit < units; unit++)
        {
            var (entry, end) = watch(random);
            var life = entry > 0 ? truth.SampleBeyond(entry, random) : truth.Sample(random);
            rows[unit] = life < end ? Lifetime.Failure(life, entry) : Lifetime.Survivor(end, entry);
        }

        return new LifeData(rows);
    }

    /// <summary>Inspected at times 1, 2, and so on.</summary>
    public static WearData Wear(WearModel truth, int units, int inspections, SeededRandom random)
    {
        // The model's first process is the one that all characteristics share.
        var characteristics = truth.Alpha.Count - 1;
        var paths = new List<WearPath>();
        for (var unit = 0; unit < units; unit++)
        {
            var wear = new double[characteristics];
            var readings = new List<WearReading>();
            for (var time = 1; time <= inspections; time++)
            {
                Advance(truth, wear, time - 1, time, random);
                readings.Add(new WearReading(time, [.. wear]));
            }

            paths.Add(new WearPath($"{unit}", [.. readings]));
        }

        var names = Enumerable.Range(1, characteristics).Select(k => $"pc{k}");
        return new WearData([.. names], [.. paths]);
    }

    /// <summary>Follows one path in small steps until a characteristic has used up what was left to it.</summary>
    public static double TimeToThreshold(
        WearModel truth,
        double[] wearToGo,
        double age,
        double step,
        SeededRandom random
    )
    {
        var wear = new double[wearToGo.Length];
        var time = 0.0;
        while (!ReachesAny(wear, wearToGo))
        {
            Advance(truth, wear, age + time, age + time + step, random);
            time += step;
        }

        var middleOfLastStep = time - step / 2;
        return Math.Max(0, middleOfLastStep);
    }

    /// <summary>Adds the wear between two times to <paramref name="wear"/>, and returns that array.</summary>
    public static double[] Advance(WearModel truth, double[] wear, double from, double to, SeededRandom random)
    {
        var common = WearModel.Draw(truth.Drift(0, from, to), truth.Gamma, random);
        for (var k = 0; k < wear.Length; k++)
        {
            var own = WearModel.Draw(truth.Drift(k + 1, from, to), truth.Gamma, random);
            wear[k] += common + own;
        }

        return wear;
    }

    private static bool ReachesAny(double[] wear, double[] limits) =>
        wear.Where((value, k) => value >= limits[k]).Any();
}
