using System.Collections.Concurrent;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>A sample of lifetimes: the one shape for censoring, truncation and counts.</summary>
/// <remarks>
/// <para>
/// Every row is possible, as <see cref="Lifetime.Problem"/> defines it. The sample never changes, so threads may share
/// it. It may have no failures, or no rows at all.
/// </para>
/// <para>
/// The order of the rows can show in the last digits of a total or a fit. Two samples of the same rows have the same
/// <see cref="Canonical"/> form, so start from that where a result must repeat exactly.
/// </para>
/// </remarks>
public sealed class LifeData
{
    /// <summary>
    /// The distinct ages of each kind that Turnbull's estimate sees, which bounds the work of an iteration.
    /// </summary>
    private const int TurnbullAges = 512;

    /// <summary>From so many rows on, a pass over them takes milliseconds.</summary>
    private const int FewestRowsOfLarge = 100_000;

    private readonly Lifetime[] _rows;
    private readonly RowTally[] _slices;
    private readonly bool _isCanonical;
    private readonly ConcurrentDictionary<int, Lazy<GroupedSample>> _grouped = new();
    private readonly Lazy<LikelihoodTerms> _terms;
    private SurvivalCurve? _curve;

    /// <summary>Copies and checks the rows, and totals them.</summary>
    /// <param name="rows">The lifetimes, in any order and all in one unit of age.</param>
    /// <exception cref="InvalidInputException">A row is impossible. The message gives its number, from 1.</exception>
    public LifeData(IEnumerable<Lifetime> rows)
        : this([.. rows], isCanonical: false) { }

    private LifeData(Lifetime[] rows, bool isCanonical)
    {
        _rows = rows;
        _isCanonical = isCanonical;
        _slices = RowTally.BySlice(rows);
        _terms = new Lazy<LikelihoodTerms>(() => TermColumns.Of(_rows, _slices));
        if (_slices.Any(slice => slice.HasProblem))
        {
            ThrowAtFirstProblem(rows);
        }

        foreach (var slice in _slices)
        {
            Units += slice.Units;
            Failures += slice.Failures;
            Exposure += slice.Exposure;
            OldestAge = Math.Max(OldestAge, slice.OldestAge);
            IsTruncated |= slice.IsTruncated;
            HasIntervals |= slice.HasIntervals;
        }
    }

    /// <summary>The lifetimes, in the order in which they were given.</summary>
    public IReadOnlyList<Lifetime> Rows => _rows;

    /// <summary>The same, for loops over millions. It must not be written to.</summary>
    internal Lifetime[] RowArray => _rows;

    /// <summary>The number of units, failed or not: the sum of the rows' counts.</summary>
    public double Units { get; }

    /// <summary>How many of the units failed, at an exact age or within an interval.</summary>
    public double Failures { get; }

    /// <summary>Total time at risk, with a failure in an interval counted to the interval's middle.</summary>
    public double Exposure { get; }

    /// <summary>The greatest finite age of any unit, or 0 with no units.</summary>
    public double OldestAge { get; }

    /// <summary>Whether any unit came under observation at an age above 0.</summary>
    public bool IsTruncated { get; }

    /// <summary>Whether any failure is known only to lie between two ages.</summary>
    public bool HasIntervals { get; }

    /// <summary>The share of the units that were not seen to fail, from 0 to 1. It is 0 with no units.</summary>
    public double CensoredShare => Units > 0 ? 1 - Failures / Units : 0;

    /// <summary>Every unit was watched from new to an exact failure.</summary>
    public bool IsComplete => Failures == Units && !IsTruncated && !HasIntervals;

    /// <summary>Whether separate passes over it are worth a thread each.</summary>
    internal bool IsLarge => _rows.Length >= FewestRowsOfLarge;

    internal LikelihoodTerms Terms => _terms.Value;

    /// <summary>
    /// For the empirical curve. Turnbull's estimate iterates over its intervals, so those are grouped.
    /// </summary>
    internal LikelihoodTerms CurveTerms => HasIntervals ? Grouped(TurnbullAges).Terms : Terms;

    /// <summary>The empirical curve, which the tests and the report share.</summary>
    internal SurvivalCurve Curve => _curve ??= SurvivalCurve.Estimate(CurveTerms);

    /// <summary>
    /// The same sample sorted and with equal rows merged, so that nothing depends on the order it came in.
    /// </summary>
    public LifeData Canonical() => _isCanonical ? this : new LifeData(CanonicalOrder.Of(_rows), isCanonical: true);

    /// <summary>
    /// Type II censoring: the sample as it stood at this failure, with every later life cut short there.
    /// </summary>
    /// <param name="failures">The number of failures after which observation stops.</param>
    /// <exception cref="InvalidInputException">
    /// The sample has intervals or late entries, or the number is not between 1 and <see cref="Failures"/>.
    /// </exception>
    public LifeData StoppedAtFailure(int failures)
    {
        var hasExactAgesFromNew = !HasIntervals && !IsTruncated;
        InvalidInputException.ThrowUnless(
            hasExactAgesFromNew && failures >= 1 && failures <= Failures,
            $"stopping at a failure needs exact ages from new, and a number between 1 and the {Failures} failures"
        );

        double failuresLeft = failures;
        var stopAge = double.PositiveInfinity;
        var rows = new List<Lifetime>();
        foreach (var row in Canonical().Rows)
        {
            var seenToFail = row.IsExact ? Math.Min(failuresLeft, row.Count) : 0;
            failuresLeft -= seenToFail;

            var holdsLastFailure = seenToFail > 0 && failuresLeft == 0;
            if (holdsLastFailure)
            {
                stopAge = row.Lower;
            }

            // Either part may have no units; the canonical form drops those.
            rows.Add(row with { Count = seenToFail });
            rows.Add(Lifetime.Survivor(Math.Min(row.Lower, stopAge), count: row.Count - seenToFail));
        }

        return new LifeData(rows).Canonical();
    }

    /// <summary>Shared by all the families that are fitted to this sample.</summary>
    internal GroupedSample Grouped(int agesPerKind) =>
        _grouped.GetOrAdd(agesPerKind, ages => new Lazy<GroupedSample>(() => new(this, ages, ages))).Value;

    private static void ThrowAtFirstProblem(Lifetime[] rows)
    {
        for (var i = 0; i < rows.Length; i++)
        {
            if (rows[i].Problem() is { } problem)
            {
                throw new InvalidInputException($"lifetime {i + 1}: {problem.Field} {problem.Cause}");
            }
        }
    }
}
