using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Versioning;

/// <summary>
/// What a result was computed from: exactly the records up to <paramref name="Batch"/>, under these settings.
/// </summary>
public sealed record Lineage(long Batch, ResultSettings Settings);
