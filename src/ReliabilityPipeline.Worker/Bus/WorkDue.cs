namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Says that a stage has work. It carries no state, so losing one costs only the wait for the next sweep.
/// </summary>
/// <remarks>
/// MassTransit names a message by its namespace and type, and workers discard one whose name they do not know. Neither
/// may change.
/// </remarks>
public sealed record WorkDue(string Stage)
{
    internal static string QueueOf(string stage) => $"reliability.due.{stage}";
}
