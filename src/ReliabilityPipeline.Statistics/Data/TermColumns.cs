using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Deals rows out to the likelihood's columns: one term a row, unsorted, with the slices side by side on all cores.</summary>
internal sealed class TermColumns
{
    private readonly Column _failures,
        _survivors,
        _starts,
        _entries;
    private readonly double[] _ends;
    private readonly string?[]? _modes;

    private TermColumns(TermCounts sizes, bool hasModes)
    {
        (_failures, _survivors, _starts, _entries) = (
            new(sizes.Failures),
            new(sizes.Survivors),
            new(sizes.Intervals),
            new(sizes.Entries)
        );
        (_ends, _modes) = (new double[sizes.Intervals], hasModes ? new string?[sizes.Failures] : null);
    }

    public static LikelihoodTerms Of(Lifetime[] rows, RowTally[] slices)
    {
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
        Column[] byKind = [_starts, _survivors, _failures];
        int[] next = [before.Intervals, before.Survivors, before.Failures];
        var entry = before.Entries;
        foreach (ref readonly var row in rows)
        {
            if (LikelihoodTerms.SaysNothing(row))
            {
                continue;
            }

            // An index and not a branch, which would be mispredicted on every few rows.
            var kind = RowTally.Bit(row.IsSurvivor) + 2 * RowTally.Bit(row.IsExact);
            var term = next[kind]++;
            (byKind[kind].Ages[term], byKind[kind].Weights[term]) = (row.LastAlive, row.Count);
            if (row.Entry > 0)
            {
                (_entries.Ages[entry], _entries.Weights[entry++]) = (row.Entry, row.Count);
            }

            if (_modes is not null && row.IsExact)
            {
                _modes[term] = row.Mode;
            }

            if (kind == 0)
            {
                _ends[term] = row.Upper;
            }
        }
    }

    private sealed class Column(int size)
    {
        public double[] Ages { get; } = GC.AllocateUninitializedArray<double>(size);

        public double[] Weights { get; } = GC.AllocateUninitializedArray<double>(size);

        public WeightedAges Build() => new(new Ages(Ages), Weights);
    }
}
