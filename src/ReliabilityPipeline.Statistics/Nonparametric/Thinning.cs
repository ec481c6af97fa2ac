namespace ReliabilityPipeline.Statistics.Nonparametric;

/// <summary>Picks evenly spread items from a long list, to keep a curve or a report small.</summary>
public static class Thinning
{
    /// <summary>
    /// At most <paramref name="most"/> (2 or more) evenly spread indices below <paramref name="count"/>, in rising
    /// order, with the first and the last.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no room for both the first and the last.</exception>
    public static IEnumerable<int> Indices(int count, int most)
    {
        if (count <= most)
        {
            return Enumerable.Range(0, count);
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(most, 2);
        return Enumerable.Range(0, most).Select(i => (int)((long)i * (count - 1) / (most - 1)));
    }

    /// <summary>
    /// At most <paramref name="most"/> (2 or more) evenly spread items, in their order, with the first and the last.
    /// </summary>
    public static IReadOnlyList<T> Thin<T>(this IReadOnlyList<T> items, int most) =>
        [.. Indices(items.Count, most).Select(i => items[i])];
}
