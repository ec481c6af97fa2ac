using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Worker.StageContract;

/// <summary>A step of the pipeline: it loads, calls a pure function, and says what to save.</summary>
internal interface IStage
{
    string Name { get; }

    Task<StageResult> RunAsync(Lease lease, CancellationToken cancellation);

    /// <summary>Whether this worker can work on the key.</summary>
    bool Handles(string key) => true;
}
