using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Sets up the two buses on RabbitMQ. The host's own only publishes, and <see cref="ConsumerKeeper"/> runs the one that
/// consumes. During a disk or memory alarm the broker stops reading from a connection that publishes, so on a shared
/// one it would get no acknowledgement either.
/// </summary>
internal static class BusSetup
{
    /// <summary>A broker that is away must not keep the worker from stopping.</summary>
    public static readonly TimeSpan BusStopTimeout = TimeSpan.FromSeconds(8);

    /// <summary>When the worker stops, the messages in hand have this long to be stored.</summary>
    private static readonly TimeSpan ConsumerStopTimeout = TimeSpan.FromSeconds(4);

    /// <summary>Adds nothing without a broker: a worker on its own has nobody to wake or to publish to.</summary>
    public static void AddBus(this IServiceCollection services, PipelineOptions options, string? brokerAddress)
    {
        if (BrokerConnection.Parse(brokerAddress, options.BrokerCaFile) is not { } broker)
        {
            return;
        }

        services.AddSingleton(broker);
        services.AddSingleton<BusLinks>();
        services.AddSingleton<IntakeProgress>();
        services.AddSingleton<RecordsFilter>();
        services.AddSingleton<ConsumedQueues>();

        services.AddRabbitMqBus(rabbit => broker.Configure(rabbit, "relpipe publisher"));
        services.AddHostedService<WakeUpSender>();
        services.AddHostedService<ConsumerKeeper>();
    }

    /// <summary>Adds a bus with what both of ours have in common.</summary>
    public static void AddRabbitMqBus(
        this IServiceCollection services,
        Action<IRabbitMqBusFactoryConfigurator> configure
    )
    {
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.UsingRabbitMq(
                (_, rabbit) =>
                {
                    configure(rabbit);
                    rabbit.Message<RawEvent>(message => message.SetEntityName(Topology.EventsExchange));
                    rabbit.Publish<RawEvent>(publish => publish.ExchangeType = RabbitMQ.Client.ExchangeType.Topic);
                }
            );
        });

        services.Configure<MassTransitHostOptions>(host =>
        {
            host.StopTimeout = BusStopTimeout;
            host.ConsumerStopTimeout = ConsumerStopTimeout;
        });
    }
}
