namespace ReliabilityPipeline.Worker.Status;

/// <summary>The records that are still in the broker, as one worker last saw them.</summary>
/// <param name="Up">This worker can read the queue, consume and publish.</param>
/// <param name="Queued">Messages that wait for a worker. Null while the broker cannot be asked.</param>
/// <param name="InHand">Some worker has taken messages that it has not stored yet.</param>
/// <param name="StalledSeconds">How long messages have waited without any being taken or stored.</param>
/// <param name="Problem">Why this worker is not ready, as a sentence. Null if all is well.</param>
public sealed record BrokerStatus(bool Up, long? Queued, bool InHand, double StalledSeconds, string? Problem)
{
    /// <summary>A broker that cannot be asked may well hold records.</summary>
    internal bool IsDrained => Queued == 0 && !InHand;
}
