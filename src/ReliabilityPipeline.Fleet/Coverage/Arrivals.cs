using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The days on which a feed's records came, and how likely a silence among them is by chance.</summary>
internal sealed class Arrivals
{
    /// <summary>Fewer days with a record show no pace.</summary>
    public const int MinDays = 4;

    /// <summary>The pace is that of a quarter, or of so many records if a quarter has fewer.</summary>
    private const double PaceDays = Days.PerYear / 4;
    private const int PaceRecords = 20;

    /// <summary>
    /// However many records there are, a pace wanders by about a third, which is a gamma of this shape.
    /// </summary>
    private const double SteadiestShape = 8;

    /// <summary>Lumpiness is judged on a year of months, and a rhythm on this many steps between days.</summary>
    private const int MonthsCompared = 12;
    private const int StepsCompared = 30;

    /// <summary>Months more even than this are a rhythm, such as monthly totals, and get this lumpiness.</summary>
    private const double EvenLumpiness = 0.15;
    private const int MonthsOfRhythm = 8;

    /// <summary>A year of months that have no lumps shows this much lumpiness one time in six.</summary>
    private const double ChanceLumpiness = 0.5;

    /// <summary>Under this share of its pace, a feed is in a lull, such as a yearly shutdown.</summary>
    private const double LullShare = 0.5;

    /// <summary>One for each record, rising.</summary>
    private readonly double[] _days;

    public Arrivals(IEnumerable<double> days)
    {
        _days = [.. days.Select(Math.Floor)];
        Array.Sort(_days);
        Dates = [.. _days.Distinct()];
    }

    /// <summary>Each day with a record, rising.</summary>
    public double[] Dates { get; }

    public int Count(double afterDay, double toDay) => CountTo(_days, toDay) - CountTo(_days, afterDay);

    /// <summary>Days with a record, per day, in the time up to a day that has one.</summary>
    public double DatesPerDay(double last)
    {
        var days = PaceSpan(last);
        return (CountTo(Dates, last) - CountTo(Dates, last - days)) / days;
    }

    /// <summary>The usual step between the last few days with a record, up to one of them.</summary>
    public double UsualStep(double last) => StepsTo(last).DefaultIfEmpty(1).Median();

    /// <summary>The records that the days after one with a record would have had, at the pace up to it.</summary>
    public double Expected(double last, double days) => Pace(last) * days;

    /// <summary>The ln of the chance of so few records, in so many days after a day that has one.</summary>
    public double LogChanceOfSilence(double last, double days, int strays = 0)
    {
        if (CountTo(Dates, last) < MinDays)
        {
            return 0;
        }

        // Records that come in lumps are that many fewer chances of hearing from the feed. An even rhythm is more of
        // them, unless it broke at this time in other years too.
        var season = SeasonalShare(last, days);
        var lumpiness = season < LullShare ? Math.Max(1, Lumpiness(last)) : Lumpiness(last);
        var expected = Expected(last, days) * season / lumpiness;
        var shape = Math.Min(SteadiestShape, Count(last - PaceSpan(last), last) / lumpiness);
        var byPace = NegativeBinomial.CDF(shape, shape / (shape + expected), strays);

        var byRhythm = StepsTo(last).Average(step => step >= days ? 1.0 : 0);
        return Math.Log(Math.Max(byPace, byRhythm));
    }

    /// <summary>
    /// Variance ÷ mean of counts, from the differences between neighbours, so that a trend adds little.
    /// </summary>
    public static double Lumpiness(IReadOnlyList<double> counts)
    {
        var squares = counts.Zip(counts.Skip(1), (one, next) => Math.Pow(next - one, 2)).DefaultIfEmpty().Average();
        return counts.Sum() > 0 ? squares / 2 / counts.Average() : 1;
    }

    /// <summary>How many of some rising days are at most a day.</summary>
    private static int CountTo(double[] days, double day) => ~Array.BinarySearch(days, Math.Floor(day) + 0.5);

    private double Pace(double last) => Count(last - PaceSpan(last), last) / PaceSpan(last);

    private double PaceSpan(double last)
    {
        var ofEnoughRecords = last - _days[Math.Max(0, CountTo(_days, last) - 1 - PaceRecords)];
        return Math.Min(Math.Max(PaceDays, ofEnoughRecords), last - _days[0] + 1);
    }

    private IEnumerable<double> StepsTo(double last)
    {
        var end = CountTo(Dates, last);
        return Enumerable
            .Range(1, Math.Min(StepsCompared, end - 1))
            .Select(back => Dates[end - back] - Dates[end - back - 1]);
    }

    private double Lumpiness(double last)
    {
        // Months that end half a month before a record each hold one of a series of monthly totals.
        var ends = Enumerable.Range(0, MonthsCompared).Select(back => last - (back + 0.5) * Days.PerMonth);
        var months = ends.Where(end => end - Days.PerMonth >= _days[0])
            .Select(end => (double)Count(end - Days.PerMonth, end))
            .ToList();
        var lumpiness = Lumpiness(months);
        return months.Count >= MonthsOfRhythm && lumpiness < EvenLumpiness
            ? EvenLumpiness
            : Math.Max(1, lumpiness - ChanceLumpiness);
    }

    /// <summary>
    /// The share of its pace that the feed kept over the same days a year earlier or later, if that is less.
    /// </summary>
    private double SeasonalShare(double last, double days)
    {
        double share = 1;
        foreach (var then in (double[])[last - Days.PerYear, last + Days.PerYear])
        {
            var isComparable = days < Days.PerYear && then - Days.PerMonth > _days[0] && then + days < _days[^1];
            if (isComparable)
            {
                // Two standard errors up, so that only a clear lull counts.
                var seen = Count(then, then + days) + 1;
                share = Math.Min(share, (seen + 2 * Math.Sqrt(seen)) / (Expected(then, days) + 1));
            }
        }

        return share;
    }
}
