using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Puts lifetimes in the one order that does not depend on how they came.</summary>
internal static class CanonicalOrder
{
    /// <summary>Rows are fetched from all over memory, so a large sample is shared among the cores.</summary>
    private const int RowsInTask = 1 << 16;

    /// <summary>The rows that have units, sorted, with those merged that differ only in their count.</summary>
    public static Lifetime[] Of(Lifetime[] rows)
    {
        var sorted = ByLowerAge(rows);
        SortTies(sorted);
        return Merged(sorted);
    }

    /// <summary>Sorting bare ages, and moving each row once, is much faster than comparing and swapping rows.</summary>
    private static Lifetime[] ByLowerAge(Lifetime[] rows)
    {
        var ages = new double[rows.Length];
        for (var i = 0; i < rows.Length; i++)
        {
            ages[i] = rows[i].Lower;
        }

        var order = AgeOrder.Of(ages);
        var sorted = new Lifetime[rows.Length];
        Workers.For(Math.Max(1, (rows.Length + RowsInTask - 1) / RowsInTask), Gather, CancellationToken.None);
        return sorted;

        void Gather(int task)
        {
            var end = Math.Min(rows.Length, (task + 1) * RowsInTask);
            for (var i = task * RowsInTask; i < end; i++)
            {
                sorted[i] = rows[order[i]];
            }
        }
    }

    private static void SortTies(Lifetime[] rows)
    {
        var first = 0;
        for (var next = 1; next <= rows.Length; next++)
        {
            if (next < rows.Length && rows[next].Lower == rows[first].Lower)
            {
                continue;
            }

            if (next - first > 1)
            {
                rows.AsSpan(first..next).Sort(CompareWithCounts);
            }

            first = next;
        }
    }

    private static Lifetime[] Merged(Lifetime[] rows)
    {
        var kept = 0;
        foreach (var row in rows)
        {
            if (row.Count == 0)
            {
                continue;
            }

            var repeatsLastKept = kept > 0 && Compare(rows[kept - 1], row) == 0;
            if (repeatsLastKept)
            {
                rows[kept - 1] = row with { Count = rows[kept - 1].Count + row.Count };
            }
            else
            {
                rows[kept] = row;
                kept++;
            }
        }

        return kept == rows.Length ? rows : rows[..kept];
    }

    /// <summary>Equal rows go by count, so that their counts are added in a fixed order.</summary>
    private static int CompareWithCounts(Lifetime a, Lifetime b)
    {
        var order = Compare(a, b);
        return order != 0 ? order : a.Count.CompareTo(b.Count);
    }

    /// <summary>0 for rows that differ in nothing but their count.</summary>
    private static int Compare(in Lifetime a, in Lifetime b)
    {
        if (a.Lower != b.Lower)
        {
            return a.Lower.CompareTo(b.Lower);
        }

        if (a.Upper != b.Upper)
        {
            return a.Upper.CompareTo(b.Upper);
        }

        if (a.Entry != b.Entry)
        {
            return a.Entry.CompareTo(b.Entry);
        }

        return string.CompareOrdinal(a.Mode, b.Mode);
    }
}
