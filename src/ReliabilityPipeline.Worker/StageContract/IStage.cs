using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Worker.StageContract;

/// <summary>A step of the pipeline: it loads, calls a pure function, and says what to save.</summary>
/// <remarks>
/// <para>
/// A <see cref="Lease"/> enters, whose key says what to work on, and a <see cref="StageResult"/> leaves. A stage saves
/// nothing itself. Only publishing differs: it marks each event as it goes, since a sent event cannot be rolled back.
/// </para>
/// <para>
/// One instance runs several keys at once. A run may be cancelled, repeated, or have its result dropped, so it must
/// read what it needs from the store and rely on no earlier run. If it throws, the work stays due and is tried again
/// after a pause.
/// </para>
/// </remarks>
internal interface IStage
{
    string Name { get; }

    Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation);

    /// <summary>Whether this worker can work on the key.</summary>
    bool Handles(string key) => true;
}
