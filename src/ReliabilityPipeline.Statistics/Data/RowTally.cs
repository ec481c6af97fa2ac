using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>
/// What one pass over a slice of lifetimes finds. Slices have a fixed length, so sums do not depend on the number of
/// threads.
/// </summary>
/// <param name="Units">The sum of the rows' counts.</param>
/// <param name="Failures">The units that failed, exactly or within an interval.</param>
/// <param name="Exposure">Time at risk, with a failure in an interval counted to the interval's middle.</param>
/// <param name="OldestAge">The greatest finite age.</param>
/// <param name="IsTruncated">Some row has a late entry.</param>
/// <param name="HasIntervals">Some failure is known only to lie between two ages.</param>
/// <param name="HasModes">Some row names a cause.</param>
/// <param name="HasProblem">Some row is impossible.</param>
/// <param name="Terms">The likelihood terms that the rows give.</param>
internal readonly record struct RowTally(
    double Units,
    double Failures,
    double Exposure,
    double OldestAge,
    bool IsTruncated,
    bool HasIntervals,
    bool HasModes,
    bool HasProblem,
    TermCounts Terms
)
{
    /// <summary>Long enough to be worth a thread's while, and short enough for a large sample to have many.</summary>
    private const int SliceLength = 1 << 15;

    public static RowTally[] BySlice(Lifetime[] rows)
    {
        var slices = (rows.Length + SliceLength - 1) / SliceLength;
        return Workers.Map(slices, slice => Of(Slice(rows, slice)), CancellationToken.None);
    }

    public static ReadOnlySpan<Lifetime> Slice(Lifetime[] rows, int slice)
    {
        var start = slice * SliceLength;
        var length = Math.Min(SliceLength, rows.Length - start);
        return rows.AsSpan(start, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RowTally Of(ReadOnlySpan<Lifetime> rows)
    {
        double units = 0;
        double failures = 0;
        double exposure = 0;
        double oldest = 0;

        var isTruncated = false;
        var hasIntervals = false;
        var hasModes = false;
        var hasProblem = false;

        var exact = 0;
        var survivors = 0;
        var intervals = 0;
        var entries = 0;

        foreach (ref readonly var row in rows)
        {
            hasProblem |= !row.IsPossible;
            if (row.Count == 0)
            {
                continue;
            }

            // Failures and survivors alternate at random, so no branch tells them apart: it would be mispredicted.
            var isSurvivor = row.IsSurvivor;
            var isExact = row.IsExact;
            var isInterval = !(isSurvivor | isExact);

            var end = row.Lower;
            if (isInterval)
            {
                hasIntervals = true;
                end = (row.LastAlive + row.Upper) / 2;
                oldest = Math.Max(oldest, row.Upper);
            }

            units += row.Count;
            failures += row.Count * Bit(!isSurvivor);
            exposure += row.Count * (end - row.Entry);
            oldest = double.MaxNative(oldest, end);

            isTruncated |= row.Entry > 0;
            hasModes |= row.Mode is not null;

            if (LikelihoodTerms.SaysNothing(row))
            {
                continue;
            }

            exact += Bit(isExact);
            survivors += Bit(isSurvivor);
            intervals += Bit(isInterval);
            entries += Bit(row.Entry > 0);
        }

        return new RowTally(
            units,
            failures,
            exposure,
            oldest,
            isTruncated,
            hasIntervals,
            hasModes,
            hasProblem,
            new TermCounts(exact, survivors, intervals, entries)
        );
    }

    /// <summary>1 for true and 0 for false, with no branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bit(bool value) => Unsafe.BitCast<bool, byte>(value);
}

/// <summary>A number of terms for each column of the likelihood.</summary>
internal readonly record struct TermCounts(int Failures, int Survivors, int Intervals, int Entries)
{
    public static TermCounts operator +(TermCounts a, TermCounts b) =>
        new(a.Failures + b.Failures, a.Survivors + b.Survivors, a.Intervals + b.Intervals, a.Entries + b.Entries);
}
