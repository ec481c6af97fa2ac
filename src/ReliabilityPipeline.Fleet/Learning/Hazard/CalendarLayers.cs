using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// The layers that move the whole fleet's hazard with the calendar. Sizes are standard deviations of the log hazard.
/// </summary>
internal sealed class CalendarLayers
{
    /// <summary>A bad spell is over in about a quarter.</summary>
    public const double ShockDays = Days.PerYear / 4;

    /// <summary>An abrupt, lasting change is rare.</summary>
    private const double StepChance = 0.1;

    /// <summary>
    /// A drifted level outlasts any lead time, yet fades, so that the bands of later years stay finite.
    /// </summary>
    private const double DriftDays = 2 * Days.PerYear;

    /// <summary>A step is a change by a factor of two or three.</summary>
    private const double StepSize = 1;

    /// <summary>The half-yearly wave, which sharpens a peak, as a share of the yearly one.</summary>
    private const double SecondWave = 0.3;

    /// <summary>Given that the level moves, that it moves more or less now than it used to.</summary>
    private const double SizeChangeChance = 0.4;

    /// <summary>How long ago that may have changed, in days.</summary>
    private static readonly double[] SizeChangeAges = [Days.PerYear / 2, Days.PerYear, 2 * Days.PerYear];

    /// <summary>A mild season and a strong one: the peak is twice, or five times, the trough.</summary>
    private static readonly double[] SeasonSizes = [0.25, 0.6];

    /// <summary>A drift moves half its size in a quarter, so these match the shocks.</summary>
    private static readonly double[] DriftSizes = [0.3, 0.8, 1.8];

    private readonly Factor _factor;

    /// <summary>The factor's levels, and then the coming months.</summary>
    private readonly DaySpan[] _stretches;

    public CalendarLayers(Factor factor, IReadOnlyList<DaySpan> past, int comingMonths)
    {
        _factor = factor;
        var today = past[^1].To;
        var future = Enumerable
            .Range(0, comingMonths)
            .Select(month => new DaySpan(today + month * Days.PerMonth, today + (month + 1) * Days.PerMonth));
        _stretches = [.. past, .. future];
    }

    /// <summary>
    /// Each about twice the last, from barely visible in a hundred failures a month to a near tripling.
    /// </summary>
    public static IReadOnlyList<double> ShockSizes { get; } = [0.2, 0.45, 0.9];

    private double Today => _stretches[_factor.Count - 1].To;

    /// <summary>
    /// The covariance of the averages, over two stretches that are the same or apart, of a process of variance 1
    /// whose memory fades exponentially (Ornstein and Uhlenbeck's).
    /// </summary>
    public static double FadingCovariance(DaySpan later, DaySpan earlier, double memoryDays)
    {
        var laterLength = later.Length / memoryDays;
        if (later == earlier)
        {
            return 2 * (laterLength - 1 + Math.Exp(-laterLength)) / (laterLength * laterLength);
        }

        var gap = (later.From - earlier.To) / memoryDays;
        return MeanDecay(laterLength) * MeanDecay(earlier.Length / memoryDays) * Math.Exp(-gap);
    }

    public IEnumerable<Layer> All(PartPrior prior)
    {
        if (Today - _stretches[0].From >= Days.PerYear)
        {
            yield return Season(prior.SeasonChance);
        }

        yield return Fading(LayerKind.Drift, prior.SwingChance, DriftSizes, DriftDays);
        yield return Fading(LayerKind.Shocks, prior.SwingChance, ShockSizes, ShockDays);
        yield return Step();
    }

    public Layer Season(double chance)
    {
        const double quarterTurn = Math.PI / 2;
        double[][] waves =
        [
            Wave(1, 0, 1),
            Wave(1, quarterTurn, 1),
            Wave(2, 0, SecondWave),
            Wave(2, quarterTurn, SecondWave),
        ];
        return Layer.Optional(LayerKind.Season, _factor, Layer.InSizes(chance, SeasonSizes, waves));
    }

    /// <summary>The average of e^−x from 0 to the length.</summary>
    private static double MeanDecay(double length) => (1 - Math.Exp(-length)) / length;

    /// <summary>A cosine, averaged over each stretch.</summary>
    private double[] Wave(int perYear, double phase, double height)
    {
        var frequency = 2 * Math.PI * perYear / Days.PerYear;
        return Array.ConvertAll(_stretches, stretch =>
        {
            var rise = Math.Sin(frequency * stretch.To + phase) - Math.Sin(frequency * stretch.From + phase);
            return height * rise / (frequency * stretch.Length);
        });
    }

    private Layer Fading(LayerKind kind, double chance, IReadOnlyList<double> sizes, double memoryDays)
    {
        var covariance = Cholesky.OfSemidefinite(_stretches.Length, (i, j) =>
            FadingCovariance(_stretches[i], _stretches[j], memoryDays)
        );
        var columns = covariance.Columns();
        var changes = SizeChanges(sizes).ToList();
        var steadyChance = changes.Count == 0 ? chance : chance * (1 - SizeChangeChance);

        var steady = sizes.Select(size => Sized(steadyChance / sizes.Count, columns, new SizeChange(size, size, 0)));
        var changing = changes.Select(change => Sized(chance * SizeChangeChance / changes.Count, columns, change));
        return Layer.Optional(kind, _factor, [.. steady, .. changing]);
    }

    /// <summary>Fleets calm down after their teething troubles, and a quiet one can turn restless.</summary>
    private IEnumerable<SizeChange> SizeChanges(IReadOnlyList<double> sizes)
    {
        var small = sizes[0];
        var middling = sizes[1];
        var large = sizes[2];
        var nearlyStill = small / 2;
        foreach (var age in SizeChangeAges.Where(age => Today - age > _stretches[0].To))
        {
            var day = Today - age;
            yield return new SizeChange(large, nearlyStill, day);
            yield return new SizeChange(large, middling, day);
            yield return new SizeChange(middling, nearlyStill, day);
            yield return new SizeChange(small, large, day);
        }
    }

    /// <summary>Column i of the Cholesky factor is what is new in stretch i, so each can have its own size.</summary>
    private Variant Sized(double prior, double[][] unitColumns, SizeChange size)
    {
        double[][] columns =
        [
            .. unitColumns.Select(
                (column, i) => Variant.Scale(column, _stretches[i].Middle < size.Day ? size.Before : size.After)
            ),
        ];
        return new Variant(prior, columns[.._factor.Count]) { FutureColumns = columns[_factor.Count..] };
    }

    /// <summary>
    /// A lasting change. One in the newest period alone cannot be told from a shock, and is left to those.
    /// </summary>
    private Layer Step()
    {
        var days = _stretches.Take(_factor.Count - 1).Skip(1).Select(stretch => stretch.From).ToList();
        var variants = days.Select(day =>
        {
            var column = Array.ConvertAll(_stretches, stretch => StepSize * stretch.ShareAfter(day));
            return new Variant(StepChance / days.Count, [column]) { StepDay = day };
        });
        return Layer.Optional(LayerKind.Step, _factor, variants);
    }

    private readonly record struct SizeChange(double Before, double After, double Day);
}
