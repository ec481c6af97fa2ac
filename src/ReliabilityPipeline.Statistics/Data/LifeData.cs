using System.Collections.Concurrent;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>A sample of lifetimes: the one shape for censoring, truncation and counts.</summary>
public sealed class LifeData
{
    private readonly Lifetime[] _rows;
    private readonly RowTally[] _slices;
    private readonly bool _isCanonical;
    private readonly ConcurrentDictionary<int, Lazy<GroupedSample>> _grouped = new();
    private LikelihoodTerms? _terms;

    /// <exception cref="InvalidInputException">A row is impossible.</exception>
    public LifeData(IEnumerable<Lifetime> rows)
        : this([.. rows], isCanonical: false) { }

    private LifeData(Lifetime[] rows, bool isCanonical)
    {
        (_rows, _isCanonical, _slices) = (rows, isCanonical, RowTally.BySlice(rows));
        if (
            _slices.Any(slice => slice.HasProblem)
            && Array.FindIndex(rows, row => !row.IsPossible) is var bad
            && rows[bad].Problem() is var (field, cause)
        )
        {
            throw new InvalidInputException($"lifetime {bad + 1}: {field} {cause}");
        }

        foreach (var slice in _slices)
        {
            (Units, Failures, Exposure, OldestAge) = (
                Units + slice.Units,
                Failures + slice.Failures,
                Exposure + slice.Exposure,
                Math.Max(OldestAge, slice.OldestAge)
            );
            (IsTruncated, HasIntervals) = (IsTruncated || slice.IsTruncated, HasIntervals || slice.HasIntervals);
        }
    }

    public IReadOnlyList<Lifetime> Rows => _rows;

    public double Units { get; }

    public double Failures { get; }

    /// <summary>Total time at risk, with a failure in an interval counted to the interval's middle.</summary>
    public double Exposure { get; }

    public double OldestAge { get; }

    public bool IsTruncated { get; }

    public bool HasIntervals { get; }

    public double CensoredShare => Units > 0 ? 1 - Failures / Units : 0;

    /// <summary>Every unit was watched from new to an exact failure.</summary>
    public bool IsComplete => Failures == Units && !IsTruncated && !HasIntervals;

    internal LikelihoodTerms Terms => _terms ??= TermColumns.Of(_rows, _slices);

    /// <summary>For the empirical curve. Turnbull's estimate iterates over its intervals, so those are grouped.</summary>
    internal LikelihoodTerms CurveTerms => HasIntervals ? Grouped(512).Terms : Terms;

    /// <summary>The same sample sorted and with equal rows merged, so that nothing depends on the order it came in.</summary>
    public LifeData Canonical()
    {
        if (_isCanonical)
        {
            return this;
        }

        var rows = Array.FindAll(_rows, row => row.Count > 0);
        Array.Sort(rows, (a, b) => Compare(a, b) is not 0 and var order ? order : a.Count.CompareTo(b.Count));
        var kept = 0;
        foreach (var row in rows)
        {
            if (kept > 0 && Compare(rows[kept - 1], row) == 0)
            {
                rows[kept - 1] = row with { Count = rows[kept - 1].Count + row.Count };
            }
            else
            {
                rows[kept++] = row;
            }
        }

        return new LifeData(rows[..kept], isCanonical: true);
    }

    /// <summary>Type II censoring: the sample as it stood at this failure, with every later life cut short there.</summary>
    public LifeData StoppedAtFailure(int failures)
    {
        InvalidInputException.ThrowUnless(
            !HasIntervals && !IsTruncated && failures >= 1 && failures <= Failures,
            $"stopping at a failure needs exact ages from new, and a number between 1 and the {Failures} failures"
        );
        double left = failures,
            stop = double.PositiveInfinity;
        var rows = new List<Lifetime>();
        foreach (var row in Canonical().Rows)
        {
            var seen = row.IsExact ? Math.Min(left, row.Count) : 0;
            if (seen > 0 && (left -= seen) == 0)
            {
                stop = row.Lower;
            }

            rows.AddRange(
                row with
                {
                    Count = seen,
                },
                Lifetime.Survivor(Math.Min(row.Lower, stop), count: row.Count - seen)
            );
        }

        return new LifeData(rows).Canonical();
    }

    /// <summary>Shared by all the families that are fitted to this sample.</summary>
    internal GroupedSample Grouped(int agesPerKind) =>
        _grouped.GetOrAdd(agesPerKind, ages => new Lazy<GroupedSample>(() => new GroupedSample(this, ages))).Value;

    private static int Compare(in Lifetime a, in Lifetime b) =>
        a.Lower != b.Lower ? a.Lower.CompareTo(b.Lower)
        : a.Upper != b.Upper ? a.Upper.CompareTo(b.Upper)
        : a.Entry != b.Entry ? a.Entry.CompareTo(b.Entry)
        : string.CompareOrdinal(a.Mode, b.Mode);
}
