namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Says that a stage has work. It carries no state, so losing one costs only the wait for the next sweep.
/// </summary>
public sealed record WorkDue(string Stage)
{
    internal static string QueueOf(string stage) => $"reliability.due.{stage}";
}
