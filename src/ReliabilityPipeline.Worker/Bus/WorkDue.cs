using MassTransit;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Says that a stage has work. It carries no state, so losing one costs only the wait for the next sweep.
/// </summary>
public sealed record WorkDue(string Stage)
{
    internal static string QueueOf(string stage) => $"reliability.due.{stage}";
}

/// <summary>
/// Returns at once, so however long a fit takes, no message is held past the broker's consumer timeout.
/// </summary>
internal sealed class WorkDueConsumer(WakeUps wakeUps) : IConsumer<WorkDue>
{
    public Task Consume(ConsumeContext<WorkDue> context)
    {
        wakeUps.Receive();
        return Task.CompletedTask;
    }
}
