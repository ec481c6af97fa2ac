using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>
/// A sample completed under one two-mode model: every life runs to its end and has a cause, and the units that
/// truncation hid are back.
/// </summary>
internal sealed class RestoredSample(TwoModeFamily family, double[] point, double referenceAge, SeededRandom random)
{
    /// <summary>About this many draws stand for all the units, which bounds the work.</summary>
    private const int RestoredUnits = 200;

    /// <summary>
    /// A rare kind of term, such as the failures of a heavily censored sample, still gets this many draws if it has the
    /// units.
    /// </summary>
    private const int MinDrawsPerKind = 40;

    /// <summary>
    /// Bounds the hidden units for each one seen, which are countless under a model that few survive to entry.
    /// </summary>
    private const double MaxHiddenPerUnit = 100;

    private const int UnknownCause = -1;

    private readonly LifeDistribution _model = family.Create(point, referenceAge);

    private readonly Weibull[] _modes =
    [
        .. Enumerable.Range(0, family.Modes).Select(mode => TwoModeFamily.Mode(point, mode, referenceAge)),
    ];

    private readonly List<Lifetime> _firstModeLives = [];
    private readonly List<Lifetime> _secondModeLives = [];

    /// <summary>The units that never fail.</summary>
    private double _soundUnits;

    /// <summary>
    /// Draws what the terms leave open. The <paramref name="causes"/> give the mode of each exact failure, or a
    /// negative number where it is not known.
    /// </summary>
    public void Restore(LikelihoodTerms terms, int[]? causes)
    {
        var allUnits = terms.FailureCount + terms.Survivors.Weights.Sum();
        var unitsPerDraw = Math.Max(1, allUnits / RestoredUnits);

        foreach (var (term, units) in SampleUnits(terms.Failures, unitsPerDraw))
        {
            Add(terms.Failures.Ages.Values[term], units, causes?[term] ?? UnknownCause);
        }

        foreach (var (term, units) in SampleUnits(terms.Survivors, unitsPerDraw))
        {
            var age = _model.SampleBeyond(terms.Survivors.Ages.Values[term], random);
            Add(age, units, UnknownCause);
        }

        foreach (var (term, units) in SampleUnits(terms.IntervalStarts, unitsPerDraw))
        {
            var age = DrawAgeBetween(terms.IntervalStarts.Ages.Values[term], terms.IntervalEnds.Values[term]);
            Add(age, units, UnknownCause);
        }

        // For each unit that entered at age e, F(e)/S(e) others failed before anyone looked.
        foreach (var (term, units) in SampleUnits(terms.Entries, unitsPerDraw))
        {
            var entry = terms.Entries.Ages.Values[term];
            var hiddenPerUnit = Math.Min(MaxHiddenPerUnit, LogMath.Expm1(-_model.LogSurvival(entry)));
            Add(DrawAgeBetween(0, entry), units * hiddenPerUnit, UnknownCause);
        }
    }

    public Lifetime[] LivesOf(int mode) => [.. Lives(mode)];

    /// <summary>One unit more on each side stands for the uniform prior of the share.</summary>
    public double LogOddsOfFirstMode()
    {
        var inFirst = _firstModeLives.Sum(row => row.Count);
        var others = _secondModeLives.Sum(row => row.Count) + _soundUnits;
        return Math.Log((inFirst + 1) / (others + 1));
    }

    private List<Lifetime> Lives(int mode) => mode == 0 ? _firstModeLives : _secondModeLives;

    private void Add(double age, double units, int cause)
    {
        if (double.IsPositiveInfinity(age))
        {
            _soundUnits += units;
        }

        var isFailure = age > 0 && double.IsFinite(age) && units > 0;
        if (!isFailure)
        {
            return;
        }

        var mode = cause >= 0 ? cause : DrawMode(age);
        Lives(mode).Add(Lifetime.Failure(age, count: units));
        if (family.HasShare)
        {
            return;
        }

        // Under competing risks the other mode had a life too, cut short by this one.
        var otherMode = 1 - mode;
        var otherAge = _modes[otherMode].SampleBeyond(age, random);
        if (double.IsFinite(otherAge))
        {
            Lives(otherMode).Add(Lifetime.Failure(otherAge, count: units));
        }
    }

    private int DrawMode(double age) => random.NextDouble() < family.ChanceOfMode(point, referenceAge, age, 0) ? 0 : 1;

    private double DrawAgeBetween(double from, double to)
    {
        var atFrom = _model.LogSurvival(from);
        var chanceWithin = -LogMath.Expm1(_model.LogSurvival(to) - atFrom);
        var logSurvival = atFrom + LogMath.Log1p(-chanceWithin * random.NextDouble());
        return Math.Clamp(_model.AgeAtLogSurvival(logSurvival), from, to);
    }

    /// <summary>A systematic sample of the units behind one kind of term.</summary>
    private IEnumerable<SampledUnits> SampleUnits(WeightedAges kind, double unitsPerDraw)
    {
        var step = Math.Min(unitsPerDraw, Math.Max(1, kind.Weights.Sum() / MinDrawsPerKind));
        var untilNext = step * random.NextDouble();
        for (var term = 0; term < kind.Count; term++)
        {
            untilNext -= kind.Weights[term];
            while (untilNext < 0)
            {
                yield return new SampledUnits(term, step);
                untilNext += step;
            }
        }
    }

    /// <summary>One draw: the index of its term, and how many units it stands for.</summary>
    private readonly record struct SampledUnits(int Term, double Units);
}
