using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>The endpoints and their policies, on RabbitMQ or in memory.</summary>
internal static class BusSetup
{
    public static void AddBus(this IServiceCollection services, PipelineOptions options, string? brokerAddress)
    {
        var broker =
            string.IsNullOrEmpty(brokerAddress) ? null
            : Uri.TryCreate(brokerAddress, UriKind.Absolute, out var uri)
            && uri.Scheme is "amqp" or "amqps" or "rabbitmq"
            && uri.Host != ""
                ? uri
            : throw new InvalidInputException(
                "ConnectionStrings__RabbitMq must have the form amqp://user:password@host:5672/vhost, or amqps:// for TLS"
            );
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            if (broker is null)
            {
                bus.UsingInMemory((context, memory) => AddWakeUpEndpoints(memory, context, options, _ => { }));
            }
            else
            {
                bus.UsingRabbitMq((context, rabbit) => Configure(rabbit, context, options, broker));
            }
        });
        services.Configure<MassTransitHostOptions>(host =>
            (host.StopTimeout, host.ConsumerStopTimeout) = (TimeSpan.FromSeconds(8), TimeSpan.FromSeconds(4))
        );
    }

    private static void Configure(
        IRabbitMqBusFactoryConfigurator rabbit,
        IBusRegistrationContext context,
        PipelineOptions options,
        Uri broker
    )
    {
        var usesTls = broker.Scheme == "amqps";
        var port =
            broker.Port > 0 ? broker.Port
            : usesTls ? 5671
            : 5672;
        rabbit.Host(
            broker.IdnHost,
            (ushort)port,
            broker.AbsolutePath is "" or "/" ? "/" : Uri.UnescapeDataString(broker.AbsolutePath[1..]),
            "relpipe",
            host =>
            {
                var credentials = broker.UserInfo.Split(':', 2);
                if (credentials[0] != "")
                {
                    host.Username(Uri.UnescapeDataString(credentials[0]));
                }

                if (credentials.Length > 1)
                {
                    host.Password(Uri.UnescapeDataString(credentials[1]));
                }

                host.Heartbeat(TimeSpan.FromSeconds(10));
                if (usesTls)
                {
                    host.UseSsl(tls => VerifyBroker(tls, broker.IdnHost, options.BrokerCaFile));
                }
            }
        );

        // Declared at start, so that a subscriber can bind before the first event.
        rabbit.Message<RawEvent>(message => message.SetEntityName(Topology.EventsExchange));
        rabbit.Publish<RawEvent>(publish => publish.ExchangeType = RabbitMQ.Client.ExchangeType.Topic);
        rabbit.DeployPublishTopology = true;
        AddWakeUpEndpoints(rabbit, context, options, endpoint => endpoint.SetQuorumQueue());
        if (!options.HasRole("ingest"))
        {
            return;
        }

        rabbit.ReceiveEndpoint(Topology.RecordsExchange, endpoint =>
        {
            endpoint.SetQuorumQueue();

            // RabbitMQ 4 drops a message after 20 deliveries unless told otherwise, and a long outage makes more.
            endpoint.SetQueueArgument("x-delivery-limit", int.MaxValue);
            (endpoint.PrefetchCount, endpoint.ConfigureConsumeTopology) = (options.Prefetch, false);
            endpoint.ConfigureReceive(pipe =>
                pipe.UseFilter(new RecordsFilter(context.GetRequiredService<Ingestor>()))
            );
            endpoint.RethrowFaultedMessages();
            endpoint.ThrowOnSkippedMessages();
        });
    }

    private static void AddWakeUpEndpoints<TEndpoint>(
        IReceiveConfigurator<TEndpoint> bus,
        IBusRegistrationContext context,
        PipelineOptions options,
        Action<TEndpoint> configure
    )
        where TEndpoint : IReceiveEndpointConfigurator
    {
        foreach (var stage in options.StagesToRun())
        {
            bus.ReceiveEndpoint(WorkDue.QueueOf(stage), endpoint =>
            {
                configure(endpoint);
                (endpoint.ConfigureConsumeTopology, endpoint.PublishFaults) = (false, false);
                endpoint.DiscardFaultedMessages();
                endpoint.DiscardSkippedMessages();
                endpoint.Instance(new WorkDueConsumer(context.GetRequiredService<WakeUps>()));
            });
        }
    }

    /// <summary>MassTransit's default accepts a certificate from any issuer.</summary>
    private static void VerifyBroker(IRabbitMqSslConfigurator tls, string host, string? caFile)
    {
        tls.ServerName = host;
        tls.Protocol = System.Security.Authentication.SslProtocols.None;
        tls.CertificateValidationCallback = (_, certificate, sent, errors) =>
        {
            if (
                caFile is null
                || errors != SslPolicyErrors.RemoteCertificateChainErrors
                || certificate is not X509Certificate2 leaf
            )
            {
                return errors == SslPolicyErrors.None;
            }

            using var chain = new X509Chain
            {
                ChainPolicy =
                {
                    TrustMode = X509ChainTrustMode.CustomRootTrust,
                    RevocationMode = X509RevocationMode.NoCheck,
                },
            };
            chain.ChainPolicy.CustomTrustStore.ImportFromPemFile(caFile);
            if (sent is not null)
            {
                chain.ChainPolicy.ExtraStore.AddRange(sent.ChainPolicy.ExtraStore);
            }

            return chain.Build(leaf);
        };
    }
}
