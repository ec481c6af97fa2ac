using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Fleet.Exposure;

/// <summary>Why a workshop visit took spares.</summary>
internal enum VisitCause
{
    /// <summary>A part failed. Others may have been replaced with it.</summary>
    Failure,

    /// <summary>Working parts were swapped, as a precaution.</summary>
    Planned,

    /// <summary>A spare that no part's age explains: no fault was found, or the part failed as it was fitted.</summary>
    Other,
}

/// <summary>The spares that one vehicle took on one day, for one cause.</summary>
internal readonly record struct Visit(double Day, VisitCause Cause, int Spares);

/// <summary>A part's watched life, and what its end did to the shelf.</summary>
/// <param name="Ending">
/// <see cref="VisitCause.Failure"/> for the one part that set a repair off, <see cref="VisitCause.Planned"/> for a swap
/// that took a spare, and otherwise null.
/// </param>
internal readonly record struct WatchedLife(PartLife Life, VisitCause? Ending)
{
    public double EntryAge => Life.From.Usage - Life.FittedAt;

    public double ExitAge => Life.To.Usage - Life.FittedAt;

    /// <summary>As a row in which only the given ending counts as a failure.</summary>
    public Lifetime ToLifetime(VisitCause ending) =>
        Ending == ending
            ? Lifetime.Failure(ExitAge, EntryAge, Life.Count)
            : Lifetime.Survivor(ExitAge, EntryAge, Life.Count);
}
