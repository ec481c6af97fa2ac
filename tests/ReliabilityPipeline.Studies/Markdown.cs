using System.Diagnostics;

namespace ReliabilityPipeline.Studies;

internal static class Markdown
{
    public static void Header(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}

internal static class Measure
{
    /// <summary>The median of several runs, after two that warm the compiler up.</summary>
    public static double Seconds(Action work, int runs = 5) =>
        Enumerable.Range(0, runs + 2).Select(_ => Once(work)).ToList().Skip(2).Order().ElementAt(runs / 2);

    public static double Once(Action work)
    {
        GC.Collect();
        var clock = Stopwatch.StartNew();
        work();
        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Independent, seeded repetitions on all cores.</summary>
    public static T[] Repeat<T>(int count, string name, Func<SeededRandom, T> trial) =>
        Workers.Map(count, i => trial(new SeededRandom(1).Fork(name).Fork(i)), CancellationToken.None);

    public static double Median(this IEnumerable<double> values) => Tails.Quantile([.. values.Order()], 0.5);

    public static double Share<T>(this IEnumerable<T> items, Func<T, bool> condition) =>
        items.Average(item => condition(item) ? 1.0 : 0);

    public static double RootMeanSquare(this IEnumerable<double> values) =>
        Math.Sqrt(values.Average(value => value * value));
}
