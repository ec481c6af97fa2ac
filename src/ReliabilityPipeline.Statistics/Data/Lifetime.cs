using System.Runtime.CompilerServices;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>
/// <paramref name="Count"/> units, watched from age <paramref name="Entry"/>, whose lives ended between
/// <paramref name="Lower"/> and <paramref name="Upper"/>. Equal ends are an exact failure; an infinite upper end is a survivor.
/// </summary>
/// <param name="Mode">The cause of failure, where known.</param>
public readonly record struct Lifetime(
    double Lower,
    double Upper,
    double Entry = 0,
    double Count = 1,
    string? Mode = null
)
{
    private const double MaxCount = 1e12;

    public bool IsSurvivor => double.IsPositiveInfinity(Upper);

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

    public static Lifetime Failure(double time, double entry = 0, double count = 1, string? mode = null) =>
        new(time, time, entry, count, mode);

    public static Lifetime Survivor(double time, double entry = 0, double count = 1) =>
        new(time, double.PositiveInfinity, entry, count);

    /// <summary>Why this row is impossible, or null. The field is <c>lower</c>, <c>upper</c>, <c>entry</c> or <c>count</c>.</summary>
    public (string Field, string Cause)? Problem() =>
        IsPossible ? null
        : !HasLower ? ("lower", $"must be 0 or more, but is {Lower}")
        : !(Upper >= Lower) ? ("upper", $"is {Upper}, below the lower end {Lower}")
        : Upper == 0 ? ("lower", "is 0, but a failure must come at an age above 0")
        : !HasEntry ? ("entry", $"must be 0 or more, but is {Entry}")
        : !EntersInTime ? ("entry", $"is {Entry}, after the unit left observation at {(IsSurvivor ? Lower : Upper)}")
        : ("count", $"must be between 0 and 10^12, but is {Count}");
}
