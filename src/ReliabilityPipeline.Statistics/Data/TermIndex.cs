namespace ReliabilityPipeline.Statistics.Data;

/// <summary>How a unit's observation ended, which decides its column of the likelihood.</summary>
internal enum LifetimeKind
{
    Failure,
    Survivor,
    Interval,
}

/// <summary>The likelihood terms that a unit feeds.</summary>
/// <param name="Kind">The column of the term for the end of its observation.</param>
/// <param name="Term">That term's place in the column.</param>
/// <param name="Entry">The place of the term for its late entry, or <see cref="NoEntry"/>.</param>
internal readonly record struct TermAddress(LifetimeKind Kind, int Term, int Entry)
{
    public const int NoEntry = -1;
}

/// <summary>Snaps rows onto a grid for each kind of age, and numbers the distinct terms as they first appear.</summary>
internal sealed class TermIndex
{
    private readonly AgeGrid _failureGrid;
    private readonly AgeGrid _survivorGrid;
    private readonly AgeGrid _entryGrid;
    private readonly AgeGrid _intervalGrid;

    private readonly Dictionary<FailureAtAge, int> _failures = [];
    private readonly Dictionary<double, int> _survivors = [];
    private readonly Dictionary<double, int> _entries = [];
    private readonly Dictionary<AgeInterval, int> _intervals = [];

    /// <summary>Lays the grids over a sample's terms. Only the rows of that sample may then be added.</summary>
    public TermIndex(LikelihoodTerms terms, int agesPerKind, int survivorAges)
    {
        _failureGrid = GridOver(terms.Failures);
        _survivorGrid = new AgeGrid(terms.Survivors.Ages.Values, terms.Survivors.Weights, survivorAges);
        _entryGrid = GridOver(terms.Entries);

        var starts = terms.IntervalStarts;
        double[] bothEnds = [.. starts.Ages.Values, .. terms.IntervalEnds.Values];
        _intervalGrid = new AgeGrid(bothEnds, [.. starts.Weights, .. starts.Weights], agesPerKind);

        AgeGrid GridOver(WeightedAges column) => new(column.Ages.Values, column.Weights, agesPerKind);
    }

    /// <summary>No age had to be moved.</summary>
    public bool IsExact => _failureGrid.IsExact && _survivorGrid.IsExact && _entryGrid.IsExact && _intervalGrid.IsExact;

    /// <summary>The number of terms for failures, whether exact or within an interval.</summary>
    public int DistinctFailures => _failures.Count + _intervals.Count;

    /// <summary>Finds the terms that a row feeds, adding those that are new.</summary>
    public TermAddress Add(Lifetime row)
    {
        var entry = row.Entry > 0 ? IndexOf(_entries, _entryGrid.Snap(row.Entry)) : TermAddress.NoEntry;
        if (row.IsSurvivor)
        {
            var age = _survivorGrid.Snap(row.Lower);
            return new TermAddress(LifetimeKind.Survivor, IndexOf(_survivors, age), entry);
        }

        if (row.IsExact)
        {
            var failure = new FailureAtAge(_failureGrid.Snap(row.Lower), row.Mode);
            return new TermAddress(LifetimeKind.Failure, IndexOf(_failures, failure), entry);
        }

        return new TermAddress(LifetimeKind.Interval, IndexOf(_intervals, SnapInterval(row)), entry);
    }

    /// <summary>The ages of all the terms added. Their weights are empty, for the caller to supply.</summary>
    public LikelihoodTerms ToUnweightedTerms()
    {
        string?[] modes = [.. _failures.Keys.Select(failure => failure.Mode)];
        var hasModes = modes.Any(mode => mode is not null);
        return new LikelihoodTerms(
            Unweighted(_failures.Keys.Select(failure => failure.Age)),
            Unweighted(_survivors.Keys),
            Unweighted(_entries.Keys),
            Unweighted(_intervals.Keys.Select(interval => interval.Start)),
            new Ages([.. _intervals.Keys.Select(interval => interval.End)]),
            hasModes ? modes : null
        );
    }

    /// <summary>
    /// Snapping must not change a narrow interval's width much, as its probability is proportional to it.
    /// </summary>
    private AgeInterval SnapInterval(Lifetime row)
    {
        var start = _intervalGrid.Snap(row.LastAlive);
        var end = _intervalGrid.Snap(row.Upper);
        var width = row.Upper - row.LastAlive;
        if (end - start > width / 2)
        {
            return new AgeInterval(start, end);
        }

        // Rounding to a power of two keeps the distinct widths, and so the terms, few.
        var roundedWidth = Math.Pow(2, Math.Round(Math.Log2(width)));
        return new AgeInterval(start, start + roundedWidth);
    }

    private static int IndexOf<TKey>(Dictionary<TKey, int> indices, TKey key)
        where TKey : notnull
    {
        if (!indices.TryGetValue(key, out var index))
        {
            index = indices.Count;
            indices.Add(key, index);
        }

        return index;
    }

    private static WeightedAges Unweighted(IEnumerable<double> ages) => new(new Ages([.. ages]), []);

    private readonly record struct FailureAtAge(double Age, string? Mode);

    private readonly record struct AgeInterval(double Start, double End);
}
