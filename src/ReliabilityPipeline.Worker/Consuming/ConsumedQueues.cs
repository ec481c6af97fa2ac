using MassTransit;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Consuming;

/// <summary>The queues that this worker's roles make it consume, and their policies.</summary>
internal sealed class ConsumedQueues(PipelineOptions options, RecordsFilter records, WakeUps wakeUps)
{
    public void AddTo(IRabbitMqBusFactoryConfigurator rabbit)
    {
        // The exchange of events is declared at start too, so that a subscriber can bind before the first event.
        rabbit.DeployPublishTopology = true;

        foreach (var stage in options.StagesToRun())
        {
            rabbit.ReceiveEndpoint(WorkDue.QueueOf(stage), ConfigureWakeUps);
        }

        if (options.HasRole("ingest"))
        {
            rabbit.ReceiveEndpoint(Topology.RecordsExchange, ConfigureRecords);
        }
    }

    private void ConfigureRecords(IRabbitMqReceiveEndpointConfigurator endpoint)
    {
        foreach (var (name, value) in BrokerOwnership.RecordsQueueArguments)
        {
            endpoint.SetQueueArgument(name, value);
        }

        endpoint.PrefetchCount = options.Prefetch;
        endpoint.ConfigureConsumeTopology = false;
        endpoint.ConfigureReceive(pipe => pipe.UseFilter(records));

        // A message that is not stored goes back to its queue, never to an error queue.
        endpoint.RethrowFaultedMessages();
        endpoint.ThrowOnSkippedMessages();
    }

    private void ConfigureWakeUps(IRabbitMqReceiveEndpointConfigurator endpoint)
    {
        endpoint.SetQuorumQueue();
        endpoint.ConfigureConsumeTopology = false;
        endpoint.PublishFaults = false;
        endpoint.DiscardFaultedMessages();
        endpoint.DiscardSkippedMessages();
        endpoint.Instance(new WorkDueConsumer(wakeUps));
    }
}
