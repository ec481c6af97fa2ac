using System.Diagnostics;

namespace ReliabilityPipeline.Studies;

/// <summary>Times work, repeats seeded trials, and summarises their results.</summary>
internal static class Measure
{
    /// <summary>These first runs pay for JIT compilation, so their times are left out.</summary>
    private const int WarmUpRuns = 2;

    /// <summary>The median of several runs, after those that warm the compiler up.</summary>
    public static double Seconds(Action work, int runs = 5)
    {
        var seconds = new List<double>();
        for (var run = 0; run < WarmUpRuns + runs; run++)
        {
            seconds.Add(Once(work));
        }

        var sorted = seconds.Skip(WarmUpRuns).Order();
        return sorted.ElementAt(runs / 2);
    }

    /// <summary>The seconds of one run, which does not pay for collecting earlier garbage.</summary>
    public static double Once(Action work)
    {
        GC.Collect();

        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Independent, seeded repetitions on all cores.</summary>
    /// <param name="name">Part of the seed, so another name gives other draws.</param>
    public static T[] Repeat<T>(int count, string name, Func<SeededRandom, T> trial)
    {
        T RunTrial(int repetition)
        {
            var random = new SeededRandom(1).Fork(name).Fork(repetition);
            return trial(random);
        }

        return Workers.Map(count, RunTrial, CancellationToken.None);
    }

    public static double Median(this IEnumerable<double> values) => Tails.Quantile([.. values.Order()], 0.5);

    /// <summary>The fraction of the items that meet the condition.</summary>
    public static double Share<T>(this IEnumerable<T> items, Func<T, bool> condition) =>
        items.Average(item => condition(item) ? 1.0 : 0);

    public static double RootMeanSquare(this IEnumerable<double> values) =>
        Math.Sqrt(values.Average(value => value * value));
}
