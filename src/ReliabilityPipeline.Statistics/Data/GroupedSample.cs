using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>
/// A sample reduced to a bounded number of likelihood terms. It remembers which terms each unit feeds, so a resample
/// of the units is just other weights on the same terms.
/// </summary>
internal sealed class GroupedSample
{
    /// <summary>With fewer distinct failures, whole-unit resamples too often hold only one, or none.</summary>
    private const int FewFailures = 10;

    private readonly (Cell Cell, double Count)[] _cells;
    private readonly bool _usesContinuousWeights;

    public GroupedSample(LifeData data, int agesPerKind)
    {
        var rows = data.Canonical().Rows.Where(row => !LikelihoodTerms.SaysNothing(row)).ToList();
        AgeGrid failureGrid = new(rows.Where(row => row.IsExact).Select(row => (row.Lower, row.Count)), agesPerKind),
            survivorGrid = new(rows.Where(row => row.IsSurvivor).Select(row => (row.Lower, row.Count)), agesPerKind),
            entryGrid = new(rows.Where(row => row.Entry > 0).Select(row => (row.Entry, row.Count)), agesPerKind),
            intervalGrid =
                new(
                    rows.Where(row => !row.IsExact && !row.IsSurvivor)
                        .SelectMany(row => new[] { (row.LastAlive, row.Count), (row.Upper, row.Count) }),
                    agesPerKind
                );
        IsExact = failureGrid.IsExact && survivorGrid.IsExact && entryGrid.IsExact && intervalGrid.IsExact;
        Dictionary<(double Age, string? Mode), int> failures = [];
        Dictionary<double, int> survivors = [],
            entries = [];
        Dictionary<(double Start, double End), int> intervals = [];
        Dictionary<Cell, double> counts = [];
        foreach (var row in rows)
        {
            var (kind, term) =
                row.IsSurvivor ? (Kind.Survivor, IndexOf(survivors, survivorGrid.Snap(row.Lower)))
                : row.IsExact ? (Kind.Failure, IndexOf(failures, (failureGrid.Snap(row.Lower), row.Mode)))
                : (Kind.Interval, IndexOf(intervals, SnapInterval(intervalGrid, row)));
            var cell = new Cell(kind, term, row.Entry > 0 ? IndexOf(entries, entryGrid.Snap(row.Entry)) : -1);
            counts[cell] = counts.GetValueOrDefault(cell) + row.Count;
        }

        _cells = [.. counts.Select(pair => (pair.Key, pair.Value))];
        _usesContinuousWeights =
            failures.Count + intervals.Count < FewFailures || _cells.Any(cell => !double.IsInteger(cell.Count));
        Terms = new LikelihoodTerms(
            Unweighted(failures.Keys.Select(key => key.Age)),
            Unweighted(survivors.Keys),
            Unweighted(entries.Keys),
            Unweighted(intervals.Keys.Select(key => key.Start)),
            new Ages([.. intervals.Keys.Select(key => key.End)]),
            failures.Keys.Any(key => key.Mode is not null) ? [.. failures.Keys.Select(key => key.Mode)] : null
        );
        Terms = Weighted(count => count);
    }

    private enum Kind
    {
        Failure,
        Survivor,
        Interval,
    }

    public LikelihoodTerms Terms { get; }

    /// <summary>No age had to be moved.</summary>
    public bool IsExact { get; }

    /// <summary>The units drawn with replacement, or with Dirichlet weights when failures are few.</summary>
    public LikelihoodTerms Resample(SeededRandom random)
    {
        var units = _cells.Sum(cell => cell.Count);
        if (_usesContinuousWeights)
        {
            var weights = new Queue<double>(_cells.Select(cell => random.NextGamma(cell.Count)));
            var scale = units / weights.Sum();
            return Weighted(_ => weights.Dequeue() * scale);
        }

        var toDraw = (long)units;
        return Weighted(count =>
        {
            var drawn = random.NextBinomial(toDraw, count / units);
            toDraw -= drawn;
            units -= count;
            return drawn;
        });
    }

    private LikelihoodTerms Weighted(Func<double, double> weightOfCount)
    {
        WeightedAges failures = Cleared(Terms.Failures),
            survivors = Cleared(Terms.Survivors),
            entries = Cleared(Terms.Entries),
            intervals = Cleared(Terms.IntervalStarts);
        foreach (var (cell, count) in _cells)
        {
            var weight = weightOfCount(count);
            (
                cell.Kind == Kind.Failure ? failures
                : cell.Kind == Kind.Survivor ? survivors
                : intervals
            ).Weights[cell.Term] += weight;
            if (cell.Entry >= 0)
            {
                entries.Weights[cell.Entry] += weight;
            }
        }

        return Terms with
        {
            Failures = failures,
            Survivors = survivors,
            Entries = entries,
            IntervalStarts = intervals,
        };
    }

    /// <summary>Snapping must not change a narrow interval's width much, as its probability is proportional to it.</summary>
    private static (double Start, double End) SnapInterval(AgeGrid grid, Lifetime row)
    {
        double start = grid.Snap(row.LastAlive),
            end = grid.Snap(row.Upper),
            width = row.Upper - row.LastAlive;
        return end - start > width / 2 ? (start, end) : (start, start + Math.Pow(2, Math.Round(Math.Log2(width))));
    }

    private static int IndexOf<TKey>(Dictionary<TKey, int> indices, TKey key)
        where TKey : notnull => indices.TryGetValue(key, out var index) ? index : indices[key] = indices.Count;

    private static WeightedAges Unweighted(IEnumerable<double> ages) => new(new Ages([.. ages]), []);

    private static WeightedAges Cleared(WeightedAges terms) => terms with { Weights = new double[terms.Ages.Count] };

    private readonly record struct Cell(Kind Kind, int Term, int Entry);
}
