using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Where a part came from.</summary>
/// <param name="Generation">0 for an original part, 1 for its replacement, and so on.</param>
/// <param name="Version">Its <c>partVersion</c>, after its part number where several numbers share a demand.</param>
/// <param name="Number">Its part number, where several share a demand.</param>
internal readonly record struct PartOrigin(
    double FittedDay,
    int Generation,
    string? Version = null,
    string? Number = null
)
{
    /// <summary>When its vehicle was built. Null for a spare, and where that is not known.</summary>
    public double? BuiltDay { get; init; }

    /// <summary>When it went into its vehicle, which for an original part is at the factory.</summary>
    public double VintageDay => BuiltDay ?? FittedDay;

    public bool IsReplacement => Generation > 0;
}

/// <summary>
/// The repair of a failure, with those before it since the part was last swapped as a precaution. Its clock stands
/// still while the part is down, and is not set back by a repair, whatever the component's <c>repair</c> says.
/// </summary>
/// <param name="runningAge">How far the part had run by the failure.</param>
/// <param name="resumedAt">The vehicle's usage when the part ran again.</param>
internal sealed class PastRepair(double runningAge, double resumedAt, PastRepair? earlier)
{
    private readonly PastRepair? _first = earlier?.First;

    public double RunningAge => runningAge;

    public double ResumedAt => resumedAt;

    public PastRepair? Earlier { get; } = earlier;

    public PastRepair First => _first ?? this;

    /// <summary>Counts from 1.</summary>
    public int Number { get; } = (earlier?.Number ?? 0) + 1;

    public double RunningAgeAt(double usage) => runningAge + (usage - resumedAt);
}

/// <summary>The stretch over which one part (or <paramref name="Count"/> identical ones) was watched.</summary>
/// <param name="Vehicle">An index into the snapshot's vehicles.</param>
/// <param name="FittedAt">The vehicle's usage when the part was new.</param>
internal sealed record PartLife(
    int Vehicle,
    double FittedAt,
    Moment From,
    Moment To,
    bool Failed,
    PartOrigin Origin,
    int Count = 1,
    string? Mode = null
)
{
    /// <summary>The vehicles that its own stands for, each of which may have several of its parts.</summary>
    public int Copies { get; init; } = 1;

    /// <summary>The repairs and swaps that its place had had. Where repairs renew, that is its generation.</summary>
    public int EarlierRemovals { get; init; }

    /// <summary>The newest failure in its place, if there was one since the last planned swap.</summary>
    public PastRepair? LastRepair { get; init; }

    /// <summary>On the clock of its repairs.</summary>
    public double RunningAgeAt(double usage) => LastRepair?.RunningAgeAt(usage) ?? usage - FittedAt;

    public Lifetime ToLifetime()
    {
        var entryAge = From.Usage - FittedAt;
        var lastAge = To.Usage - FittedAt;
        return Failed ? Lifetime.Failure(lastAge, entryAge, Count, Mode) : Lifetime.Survivor(lastAge, entryAge, Count);
    }
}

/// <summary>One measurement of a part: its age then, and the wear since new of each characteristic.</summary>
internal readonly record struct PartReading(double Age, IReadOnlyDictionary<string, double> Wear);

/// <summary>The measurements of one part, by its age.</summary>
/// <param name="Slot">Its index among the vehicle's parts.</param>
internal sealed record MeasuredPart(int Vehicle, int Slot, string? Position, List<PartReading> Readings)
{
    /// <summary>False once the part has been removed.</summary>
    public bool IsFitted { get; set; } = true;

    /// <summary>Its age at failure, if it failed.</summary>
    public double? FailedAt { get; set; }
}

/// <summary>The parts now on a vehicle that is in service or planned.</summary>
/// <param name="Count">The vehicles that it stands for.</param>
/// <param name="Ages">
/// At the snapshot's time. A part that awaits a spare stands as it will after the repair: at age 0, if that renews it.
/// </param>
internal sealed record FittedParts(
    int Vehicle,
    int Count,
    double[] Ages,
    PartOrigin[] Origins,
    int AwaitingSpare,
    WatchWindow Window
);
