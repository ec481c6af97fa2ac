using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>
/// Deals rows out to the likelihood's columns: one term a row, unsorted, with the slices side by side on all cores.
/// </summary>
internal sealed class TermColumns
{
    /// <summary>The kind of a row that is neither a survivor (1) nor an exact failure (2).</summary>
    private const int IntervalKind = 0;

    private readonly WeightedAgesBuilder _failures;
    private readonly WeightedAgesBuilder _survivors;
    private readonly WeightedAgesBuilder _starts;
    private readonly WeightedAgesBuilder _entries;
    private readonly double[] _ends;
    private readonly string?[]? _modes;

    private TermColumns(TermCounts sizes, bool hasModes)
    {
        _failures = new WeightedAgesBuilder(sizes.Failures);
        _survivors = new WeightedAgesBuilder(sizes.Survivors);
        _starts = new WeightedAgesBuilder(sizes.Intervals);
        _entries = new WeightedAgesBuilder(sizes.Entries);
        _ends = new double[sizes.Intervals];
        _modes = hasModes ? new string?[sizes.Failures] : null;
    }

    public static LikelihoodTerms Of(Lifetime[] rows, RowTally[] slices)
    {
        // Each slice writes after the terms of the slices before it.
        var before = new TermCounts[slices.Length + 1];
        for (var slice = 0; slice < slices.Length; slice++)
        {
            before[slice + 1] = before[slice] + slices[slice].Terms;
        }

        var columns = new TermColumns(before[^1], slices.Any(slice => slice.HasModes));
        Workers.For(
            slices.Length,
            slice => columns.Fill(RowTally.Slice(rows, slice), before[slice]),
            CancellationToken.None
        );

        return new LikelihoodTerms(
            columns._failures.Build(),
            columns._survivors.Build(),
            columns._entries.Build(),
            columns._starts.Build(),
            new Ages(columns._ends),
            columns._modes
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(ReadOnlySpan<Lifetime> rows, TermCounts before)
    {
        WeightedAgesBuilder[] columnByKind = [_starts, _survivors, _failures];
        int[] nextByKind = [before.Intervals, before.Survivors, before.Failures];
        var nextEntry = before.Entries;

        foreach (ref readonly var row in rows)
        {
            if (LikelihoodTerms.SaysNothing(row))
            {
                continue;
            }

            // An index and not a branch, which would be mispredicted on every few rows.
            var kind = RowTally.Bit(row.IsSurvivor) + 2 * RowTally.Bit(row.IsExact);
            var term = nextByKind[kind];
            nextByKind[kind] = term + 1;

            var column = columnByKind[kind];
            column.Ages[term] = row.LastAlive;
            column.Weights[term] = row.Count;

            if (row.Entry > 0)
            {
                _entries.Ages[nextEntry] = row.Entry;
                _entries.Weights[nextEntry] = row.Count;
                nextEntry++;
            }

            if (_modes is not null && row.IsExact)
            {
                _modes[term] = row.Mode;
            }

            if (kind == IntervalKind)
            {
                _ends[term] = row.Upper;
            }
        }
    }

    /// <summary>A <see cref="WeightedAges"/> that is still being filled.</summary>
    private sealed class WeightedAgesBuilder(int size)
    {
        public double[] Ages { get; } = GC.AllocateUninitializedArray<double>(size);

        public double[] Weights { get; } = GC.AllocateUninitializedArray<double>(size);

        public WeightedAges Build() => new(new Ages(Ages), Weights);
    }
}
