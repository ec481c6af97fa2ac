using System.Runtime.CompilerServices;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>
/// What was seen of one unit, or of several alike: a life that ended between two ages. Equal ends are an exact failure;
/// an infinite upper end is a survivor. Ages may be in any unit, the same for all rows.
/// </summary>
/// <remarks>
/// <para>
/// Every age counts from new, and not from <see cref="Entry"/>. A failure that is known only to have come before some
/// age has a <see cref="Lower"/> of 0.
/// </para>
/// <para>
/// A possible row has a finite lower end, 0 ≤ lower ≤ upper, and an upper end above 0. Its entry lies between 0 and the
/// lower end, or else before the upper end of an interval. The constructor checks none of this: <see cref="Problem"/>
/// does, and <see cref="LifeData"/> refuses a row that has one. The default value is not a possible row.
/// </para>
/// </remarks>
/// <param name="Lower">The earliest age at which the life can have ended, 0 or more.</param>
/// <param name="Upper">The latest age at which it can have ended. Infinite for a survivor.</param>
/// <param name="Entry">The age from which the unit was watched; 0 if from new.</param>
/// <param name="Count">The number of such units, from 0 to 10^12. It need not be whole.</param>
/// <param name="Mode">The cause of failure, where known.</param>
public readonly record struct Lifetime(
    double Lower,
    double Upper,
    double Entry = 0,
    double Count = 1,
    string? Mode = null
)
{
    /// <summary>Beyond any real fleet, and small enough for sums of whole counts to stay exact.</summary>
    private const double MaxCount = 1e12;

    /// <summary>Whether the unit still worked when it was last seen, at age <see cref="Lower"/>.</summary>
    public bool IsSurvivor => double.IsPositiveInfinity(Upper);

    /// <summary>Whether the unit failed at a known age, and not just within an interval.</summary>
    public bool IsExact => Lower == Upper;

    /// <summary>The last age at which the unit is known to have worked.</summary>
    public double LastAlive => double.MaxNative(Lower, Entry);

    /// <summary>It takes no branch, as it runs over millions of rows.</summary>
    internal bool IsPossible
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            HasLower & (Upper >= Lower) & (Upper != 0) & HasEntry & EntersInTime & (Count >= 0) & (Count <= MaxCount);
    }

    private bool HasLower => double.IsFinite(Lower) & (Lower >= 0);

    private bool HasEntry => double.IsFinite(Entry) & (Entry >= 0);

    private bool EntersInTime
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Entry <= Lower) | (!IsSurvivor & (Entry < Upper));
    }

    /// <summary>Units that failed at a known age.</summary>
    /// <param name="time">The age at failure, above 0.</param>
    /// <param name="entry">The age from which they were watched.</param>
    /// <param name="count">The number of such units.</param>
    /// <param name="mode">The cause of failure, where known.</param>
    public static Lifetime Failure(double time, double entry = 0, double count = 1, string? mode = null) =>
        new(time, time, entry, count, mode);

    /// <summary>Units that still worked when they were last seen: right-censored lives.</summary>
    /// <param name="time">The age at which they were last seen.</param>
    /// <param name="entry">The age from which they were watched.</param>
    /// <param name="count">The number of such units.</param>
    public static Lifetime Survivor(double time, double entry = 0, double count = 1) =>
        new(time, double.PositiveInfinity, entry, count);

    /// <summary>
    /// Why this row is impossible, or null. The field is <c>lower</c>, <c>upper</c>, <c>entry</c> or <c>count</c>.
    /// </summary>
    public (string Field, string Cause)? Problem()
    {
        if (IsPossible)
        {
            return null;
        }

        if (!HasLower)
        {
            return ("lower", $"must be 0 or more, but is {Lower}");
        }

        if (Upper < Lower || double.IsNaN(Upper))
        {
            return ("upper", $"is {Upper}, below the lower end {Lower}");
        }

        if (Upper == 0)
        {
            return ("lower", "is 0, but a failure must come at an age above 0");
        }

        if (!HasEntry)
        {
            return ("entry", $"must be 0 or more, but is {Entry}");
        }

        if (!EntersInTime)
        {
            var exitAge = IsSurvivor ? Lower : Upper;
            return ("entry", $"is {Entry}, after the unit left observation at {exitAge}");
        }

        return ("count", $"must be between 0 and 10^12, but is {Count}");
    }
}
