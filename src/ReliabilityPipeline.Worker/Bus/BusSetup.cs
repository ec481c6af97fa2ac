using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Sets up a bus on RabbitMQ. A worker has two: the host's own only publishes, and another only consumes. During a disk
/// or memory alarm the broker stops reading from a connection that publishes, so on a shared one it would get no
/// acknowledgement either.
/// </summary>
/// <remarks>
/// The caller's host and queues enter, and a MassTransit bus leaves, on which events go to a topic exchange.
/// </remarks>
internal static class BusSetup
{
    /// <summary>A broker that is away must not keep the worker from stopping.</summary>
    public static readonly TimeSpan BusStopTimeout = TimeSpan.FromSeconds(8);

    /// <summary>When the worker stops, the messages in hand have this long to be stored.</summary>
    private static readonly TimeSpan ConsumerStopTimeout = TimeSpan.FromSeconds(4);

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
