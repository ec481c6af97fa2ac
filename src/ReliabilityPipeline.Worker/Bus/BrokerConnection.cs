using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MassTransit;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>Turns the broker's address into a connection: host, credentials and TLS.</summary>
internal static class BrokerConnection
{
    private const int AmqpPort = 5672;
    private const int AmqpsPort = 5671;

    /// <summary>Short, so that a broker which has vanished without closing the connection is soon noticed.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(10);

    /// <summary>Null if there is no address, which means the bus in memory.</summary>
    public static Uri? ParseAddress(string? address)
    {
        if (string.IsNullOrEmpty(address))
        {
            return null;
        }

        if (Uri.TryCreate(address, UriKind.Absolute, out var uri) && NamesBroker(uri))
        {
            return uri;
        }

        throw new InvalidInputException(
            "ConnectionStrings__RabbitMq must have the form amqp://user:password@host:5672/vhost, or amqps:// for TLS"
        );
    }

    public static void Configure(IRabbitMqBusFactoryConfigurator rabbit, Uri broker, string? caFile)
    {
        var usesTls = broker.Scheme == "amqps";
        var defaultPort = usesTls ? AmqpsPort : AmqpPort;
        var port = broker.Port > 0 ? broker.Port : defaultPort;
        var virtualHost = broker.AbsolutePath is "" or "/" ? "/" : Uri.UnescapeDataString(broker.AbsolutePath[1..]);

        rabbit.Host(broker.IdnHost, (ushort)port, virtualHost, "relpipe", host =>
        {
            SetCredentials(host, broker.UserInfo);
            host.Heartbeat(Heartbeat);
            if (usesTls)
            {
                host.UseSsl(tls => VerifyBroker(tls, broker.IdnHost, caFile));
            }
        });
    }

    private static bool NamesBroker(Uri uri) => uri is { Scheme: "amqp" or "amqps" or "rabbitmq", Host: not "" };

    private static void SetCredentials(IRabbitMqHostConfigurator host, string userInfo)
    {
        var credentials = userInfo.Split(':', 2);
        if (credentials[0] != "")
        {
            host.Username(Uri.UnescapeDataString(credentials[0]));
        }

        if (credentials.Length > 1)
        {
            host.Password(Uri.UnescapeDataString(credentials[1]));
        }
    }

    /// <summary>MassTransit's default accepts a certificate from any issuer.</summary>
    private static void VerifyBroker(IRabbitMqSslConfigurator tls, string host, string? caFile)
    {
        tls.ServerName = host;

        // "None" leaves the choice of protocol to the operating system.
        tls.Protocol = SslProtocols.None;
        tls.CertificateValidationCallback = (_, certificate, sent, errors) =>
            IsTrusted(certificate, sent, errors, caFile);
    }

    private static bool IsTrusted(X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors, string? caFile)
    {
        // The user's own authority can mend a broken chain, but nothing else, such as a wrong name.
        var onlyChainFailed = errors == SslPolicyErrors.RemoteCertificateChainErrors;
        if (onlyChainFailed && caFile is not null && certificate is X509Certificate2 leaf)
        {
            return ChainsTo(caFile, leaf, sent);
        }

        return errors == SslPolicyErrors.None;
    }

    private static bool ChainsTo(string caFile, X509Certificate2 leaf, X509Chain? sent)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.CustomTrustStore.ImportFromPemFile(caFile);
        if (sent is not null)
        {
            chain.ChainPolicy.ExtraStore.AddRange(sent.ChainPolicy.ExtraStore);
        }

        return chain.Build(leaf);
    }
}
