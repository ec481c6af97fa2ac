namespace ReliabilityPipeline.Worker.StageContract;

/// <summary>A failure that says when to try again.</summary>
internal sealed class RetryLaterException(string message, TimeSpan delay) : Exception(message)
{
    public TimeSpan Delay => delay;
}
