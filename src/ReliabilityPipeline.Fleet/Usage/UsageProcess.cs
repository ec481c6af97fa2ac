using System.Collections.Concurrent;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>How one vehicle is used, relative to its fleet's <see cref="UsageProcess"/>.</summary>
/// <param name="Level">Its own multiple of the profile means.</param>
/// <param name="LevelVariation">The doubt about that level, as a coefficient of variation.</param>
/// <param name="Profile">Its profile last month, or −1 if not known.</param>
internal readonly record struct VehicleUse(double Level, double LevelVariation = 0, int Profile = -1);

/// <summary>
/// Usage month by month: the vehicle's level × the mean of that month's profile × gamma noise, with the profile
/// following a Markov chain. Drawing every month afresh would understate the spread.
/// </summary>
/// <param name="noise">By profile, one month's coefficient of variation.</param>
/// <param name="transitions">By one month's profile, the chance of each profile in the next.</param>
internal sealed class UsageProcess(
    IReadOnlyList<double> meansPerMonth,
    IReadOnlyList<double> noise,
    IReadOnlyList<double> shares,
    IReadOnlyList<double[]> transitions
)
{
    /// <summary>Spans within 2% of each other share one shape, which keeps the shapes few.</summary>
    private const double SpanStepsPerLog = 50;

    /// <summary>So do doubts about the level that round to the same percent.</summary>
    private const double DoubtStepsPerUnit = 100;

    /// <summary>A smaller part of a month is rounding.</summary>
    private const double LeastPartOfMonth = 1e-9;

    /// <summary>A path is built twice as far as asked and this much more, so that it is seldom built again.</summary>
    private const int SpareMonths = 12;

    private readonly double[] _shares = [.. shares];

    /// <summary>By the number of whole months, then by the profile of the first.</summary>
    private readonly List<UsageRule[]> _totals = [];

    private readonly ConcurrentDictionary<ShapeKey, UsageRule> _shapes = new();
    private readonly ConcurrentDictionary<int, ExpectedPath> _paths = new();

    /// <summary>Exactly one unit a day, so that a vehicle's level is its daily rate.</summary>
    public static UsageProcess Steady { get; } = OneProfile(Days.PerMonth, noise: 0);

    public int ProfileCount => _shares.Length;

    /// <summary>
    /// Each month keeps its profile with chance <paramref name="persistence"/>, and otherwise draws one afresh by the
    /// shares.
    /// </summary>
    public static UsageProcess Switching(
        IReadOnlyList<double> meansPerMonth,
        IReadOnlyList<double> noise,
        IReadOnlyList<double> shares,
        double persistence
    )
    {
        var transitions = new double[shares.Count][];
        for (var from = 0; from < transitions.Length; from++)
        {
            transitions[from] = [.. shares.Select(share => (1 - persistence) * share)];
            transitions[from][from] += persistence;
        }

        return new UsageProcess(meansPerMonth, noise, shares, transitions);
    }

    /// <summary>The last profile takes this share of the months, and switches as readily as before.</summary>
    public UsageProcess WithIntensiveShare(double share)
    {
        // The trace of a switching matrix is 1 + persistence × (profiles − 1).
        var otherProfiles = ProfileCount - 1;
        var trace = transitions.Select((row, profile) => row[profile]).Sum();
        var persistence = Math.Clamp((trace - 1) / otherProfiles, 0, 1);

        // The other profiles keep their proportions, or share alike if they had no months.
        var othersBefore = 1 - _shares[^1];
        var newShares = new double[ProfileCount];
        for (var profile = 0; profile < otherProfiles; profile++)
        {
            var proportion = othersBefore > 0 ? _shares[profile] / othersBefore : 1.0 / otherProfiles;
            newShares[profile] = (1 - share) * proportion;
        }

        newShares[^1] = share;
        return Switching(meansPerMonth, noise, newShares, persistence);
    }

    /// <summary>A process whose months are all of one kind.</summary>
    internal static UsageProcess OneProfile(double meanPerMonth, double noise)
    {
        double[] certain = [1];
        return new UsageProcess([meanPerMonth], [noise], certain, [certain]);
    }

    /// <summary>The expected usage of a vehicle of level 1 over its next days.</summary>
    internal double Mean(int profile, double days)
    {
        var months = days / Days.PerMonth;
        var wholeMonths = (int)months;
        var usageBefore = PathFrom(profile, wholeMonths).UsageBefore;
        var inLastMonth = usageBefore[wholeMonths + 1] - usageBefore[wholeMonths];
        return usageBefore[wholeMonths] + inLastMonth * (months - wholeMonths);
    }

    /// <summary>The distribution of usage over the next days, divided by its mean.</summary>
    internal UsageRule Shape(VehicleUse use, double days)
    {
        var months = Math.Max(1, days / Days.PerMonth);
        var spanStep = (int)Math.Round(SpanStepsPerLog * Math.Log(months));
        var doubtStep = (int)Math.Round(DoubtStepsPerUnit * use.LevelVariation);
        return _shapes.GetOrAdd(new ShapeKey(use.Profile, spanStep, doubtStep), BuildShape);
    }

    /// <summary>
    /// The usage of a vehicle of level 1 over some months, starting <paramref name="afterMonths"/> from now.
    /// </summary>
    internal UsageRule Total(int profile, int afterMonths, double months)
    {
        var byFirstProfile = WholeMonths((int)months);
        var partOfMonth = months % 1;
        if (partOfMonth >= LeastPartOfMonth)
        {
            byFirstProfile = WithMonthBefore(byFirstProfile, partOfMonth);
        }

        var firstProfileChances = PathFrom(profile, afterMonths).Chances[afterMonths];
        return UsageRule.Mixture(byFirstProfile, firstProfileChances);
    }

    /// <summary>
    /// Draws one future, and writes the usage reached after each of the rising <paramref name="days"/>.
    /// </summary>
    internal void Simulate(VehicleUse use, ReadOnlySpan<double> days, Span<double> usage, SeededRandom random)
    {
        var level = use.Level * random.NextFactor(use.LevelVariation);
        var areMonthsAlike = ProfileCount == 1 && noise[0] == 0;
        if (areMonthsAlike)
        {
            var perDay = level * (meansPerMonth[0] / Days.PerMonth);
            for (var i = 0; i < days.Length; i++)
            {
                usage[i] = perDay * days[i];
            }

            return;
        }

        var profile = use.Profile;
        var monthsDrawn = 0;
        double beforeThisMonth = 0;
        double thisMonth = 0;
        for (var i = 0; i < days.Length; i++)
        {
            while (monthsDrawn * Days.PerMonth < days[i])
            {
                profile = random.NextIndex(ChancesAfter(profile));
                beforeThisMonth += thisMonth;
                thisMonth = level * meansPerMonth[profile] * random.NextFactor(noise[profile]);
                monthsDrawn++;
            }

            var partOfThisMonth = days[i] / Days.PerMonth - (monthsDrawn - 1);
            usage[i] = beforeThisMonth + thisMonth * partOfThisMonth;
        }
    }

    /// <summary>The chance of each profile in the month after one of this profile, which may be unknown.</summary>
    private double[] ChancesAfter(int profile) => profile < 0 ? _shares : transitions[profile];

    private UsageRule BuildShape(ShapeKey key)
    {
        var months = Math.Exp(key.SpanStep / SpanStepsPerLog);
        var level = UsageRule.Factor(key.DoubtStep / DoubtStepsPerUnit);
        var usage = Total(key.Profile, 0, months).Times(level);
        return usage.Mean > 0 ? usage.Scaled(1 / usage.Mean) : UsageRule.One;
    }

    /// <summary>The usage over so many months, by the profile of the first.</summary>
    private UsageRule[] WholeMonths(int months)
    {
        lock (_totals)
        {
            if (_totals.Count == 0)
            {
                _totals.Add(Array.ConvertAll(_shares, _ => UsageRule.Fixed(0)));
            }

            while (_totals.Count <= months)
            {
                _totals.Add(WithMonthBefore(_totals[^1], partOfMonth: 1));
            }

            return _totals[months];
        }
    }

    /// <summary>By the profile of a new first month: that month plus, mixed over the next profile, the rest.</summary>
    private UsageRule[] WithMonthBefore(UsageRule[] restByProfile, double partOfMonth)
    {
        var totals = new UsageRule[ProfileCount];
        for (var profile = 0; profile < totals.Length; profile++)
        {
            var month = UsageRule.Factor(noise[profile]).Scaled(meansPerMonth[profile]);
            var rest = UsageRule.Mixture(restByProfile, transitions[profile]);
            totals[profile] = month.Scaled(partOfMonth).Plus(rest);
        }

        return totals;
    }

    /// <summary>What follows a month of this profile, at least up to <paramref name="lastMonth"/>.</summary>
    private ExpectedPath PathFrom(int profile, int lastMonth)
    {
        if (_paths.TryGetValue(profile, out var known) && lastMonth < known.Chances.Length)
        {
            return known;
        }

        var path = BuildPath(profile, 2 * lastMonth + SpareMonths);
        _paths[profile] = path;
        return path;
    }

    private ExpectedPath BuildPath(int profile, int months)
    {
        var chances = new double[months][];
        var usageBefore = new double[months + 1];
        for (var month = 0; month < months; month++)
        {
            chances[month] = month == 0 ? ChancesAfter(profile) : OneMonthLater(chances[month - 1]);
            var expected = chances[month].Zip(meansPerMonth, (chance, mean) => chance * mean).Sum();
            usageBefore[month + 1] = usageBefore[month] + expected;
        }

        return new ExpectedPath(chances, usageBefore);
    }

    private double[] OneMonthLater(double[] chances)
    {
        var next = new double[ProfileCount];
        for (var to = 0; to < next.Length; to++)
        {
            for (var from = 0; from < chances.Length; from++)
            {
                next[to] += chances[from] * transitions[from][to];
            }
        }

        return next;
    }

    /// <summary>What a shape depends on, with the span and the doubt about the level rounded to steps.</summary>
    private readonly record struct ShapeKey(int Profile, int SpanStep, int DoubtStep);

    /// <summary>For each coming month, the chances of the profiles and the expected usage before it.</summary>
    private sealed record ExpectedPath(double[][] Chances, double[] UsageBefore);
}
