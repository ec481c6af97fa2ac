using MassTransit;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Consuming;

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
