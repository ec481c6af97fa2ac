using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>The endpoints and their policies, on RabbitMQ.</summary>
internal static class BusSetup
{
    /// <summary>When the worker stops, the messages in hand have this long to be stored.</summary>
    private static readonly TimeSpan ConsumerStopTimeout = TimeSpan.FromSeconds(4);

    /// <summary>A broker that is away must not keep the worker from stopping.</summary>
    private static readonly TimeSpan BusStopTimeout = TimeSpan.FromSeconds(8);

    /// <summary>Adds nothing without a broker: a worker on its own has nobody to wake or to publish to.</summary>
    public static void AddBus(this IServiceCollection services, PipelineOptions options, string? brokerAddress)
    {
        if (BrokerConnection.ParseAddress(brokerAddress) is not { } broker)
        {
            return;
        }

        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.UsingRabbitMq((context, rabbit) => ConfigureRabbitMq(rabbit, context, options, broker));
        });
        services.AddHostedService<WakeUpSender>();

        services.Configure<MassTransitHostOptions>(host =>
        {
            host.StopTimeout = BusStopTimeout;
            host.ConsumerStopTimeout = ConsumerStopTimeout;
        });
    }

    private static void ConfigureRabbitMq(
        IRabbitMqBusFactoryConfigurator rabbit,
        IBusRegistrationContext context,
        PipelineOptions options,
        Uri broker
    )
    {
        BrokerConnection.Configure(rabbit, broker, options.BrokerCaFile);
        DeclareEventsExchange(rabbit);
        AddWakeUpEndpoints(rabbit, context, options);
        if (options.HasRole("ingest"))
        {
            AddRecordsEndpoint(rabbit, context, options);
        }
    }

    /// <summary>Declared at start, so that a subscriber can bind before the first event.</summary>
    private static void DeclareEventsExchange(IRabbitMqBusFactoryConfigurator rabbit)
    {
        rabbit.Message<RawEvent>(message => message.SetEntityName(Topology.EventsExchange));
        rabbit.Publish<RawEvent>(publish => publish.ExchangeType = RabbitMQ.Client.ExchangeType.Topic);
        rabbit.DeployPublishTopology = true;
    }

    private static void AddRecordsEndpoint(
        IRabbitMqBusFactoryConfigurator rabbit,
        IBusRegistrationContext context,
        PipelineOptions options
    )
    {
        rabbit.ReceiveEndpoint(Topology.RecordsExchange, endpoint =>
        {
            endpoint.SetQuorumQueue();

            // RabbitMQ 4 drops a message after 20 deliveries unless told otherwise, and a long outage makes more.
            endpoint.SetQueueArgument("x-delivery-limit", int.MaxValue);
            endpoint.PrefetchCount = options.Prefetch;
            endpoint.ConfigureConsumeTopology = false;
            endpoint.ConfigureReceive(pipe =>
                pipe.UseFilter(new RecordsFilter(context.GetRequiredService<Ingestor>()))
            );

            // A message that is not stored goes back to its queue, never to an error queue.
            endpoint.RethrowFaultedMessages();
            endpoint.ThrowOnSkippedMessages();
        });
    }

    private static void AddWakeUpEndpoints(
        IRabbitMqBusFactoryConfigurator rabbit,
        IBusRegistrationContext context,
        PipelineOptions options
    )
    {
        foreach (var stage in options.StagesToRun())
        {
            rabbit.ReceiveEndpoint(WorkDue.QueueOf(stage), endpoint =>
            {
                endpoint.SetQuorumQueue();
                endpoint.ConfigureConsumeTopology = false;
                endpoint.PublishFaults = false;
                endpoint.DiscardFaultedMessages();
                endpoint.DiscardSkippedMessages();
                endpoint.Instance(new WorkDueConsumer(context.GetRequiredService<WakeUps>()));
            });
        }
    }
}
