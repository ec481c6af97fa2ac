using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>What one pass over a slice of lifetimes finds. Slices have a fixed length, so sums do not depend on the number of threads.</summary>
/// <param name="Exposure">With a failure in an interval counted to the interval's middle.</param>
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
    private const int SliceLength = 1 << 15;

    public static RowTally[] BySlice(Lifetime[] rows) =>
        Workers.Map(
            (rows.Length + SliceLength - 1) / SliceLength,
            slice => Of(Slice(rows, slice)),
            CancellationToken.None
        );

    public static ReadOnlySpan<Lifetime> Slice(Lifetime[] rows, int slice) =>
        rows.AsSpan(slice * SliceLength, Math.Min(SliceLength, rows.Length - slice * SliceLength));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RowTally Of(ReadOnlySpan<Lifetime> rows)
    {
        double units = 0,
            failures = 0,
            exposure = 0,
            oldest = 0;
        int exact = 0,
            survivors = 0,
            intervals = 0,
            entries = 0;
        bool isTruncated = false,
            hasIntervals = false,
            hasModes = false,
            hasProblem = false;
        foreach (ref readonly var row in rows)
        {
            // Failures and survivors alternate at random, so no branch tells them apart: it would be mispredicted.
            var (isSurvivor, isExact, end) = (row.IsSurvivor, row.IsExact, row.Lower);
            if (!(isSurvivor | isExact))
            {
                (hasIntervals, end, oldest) = (true, (row.LastAlive + row.Upper) / 2, Math.Max(oldest, row.Upper));
            }

            units += row.Count;
            failures += row.Count * Bit(!isSurvivor);
            exposure += row.Count * (end - row.Entry);
            oldest = double.MaxNative(oldest, end);
            (isTruncated, hasModes, hasProblem) = (
                isTruncated | (row.Entry > 0),
                hasModes | (row.Mode is not null),
                hasProblem | !row.IsPossible
            );
            if (LikelihoodTerms.SaysNothing(row))
            {
                continue;
            }

            (exact, survivors, intervals, entries) = (
                exact + Bit(isExact),
                survivors + Bit(isSurvivor),
                intervals + Bit(!(isSurvivor | isExact)),
                entries + Bit(row.Entry > 0)
            );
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bit(bool value) => Unsafe.BitCast<bool, byte>(value);
}

internal readonly record struct TermCounts(int Failures, int Survivors, int Intervals, int Entries)
{
    public static TermCounts operator +(TermCounts a, TermCounts b) =>
        new(a.Failures + b.Failures, a.Survivors + b.Survivors, a.Intervals + b.Intervals, a.Entries + b.Entries);
}
