namespace ReliabilityPipeline.Statistics.Nonparametric;

public static class Thinning
{
    /// <summary>At most <paramref name="most"/> evenly spread indices below <paramref name="count"/>, with the first and the last.</summary>
    public static IEnumerable<int> Indices(int count, int most) =>
        count <= most
            ? Enumerable.Range(0, count)
            : Enumerable.Range(0, most).Select(i => (int)((long)i * (count - 1) / (most - 1)));

    public static IReadOnlyList<T> Thin<T>(this IReadOnlyList<T> items, int most) =>
        [.. Indices(items.Count, most).Select(i => items[i])];
}
