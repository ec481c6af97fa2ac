using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MassTransit;
using RabbitMQ.Client;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>Turns the broker's address into connections: host, credentials and TLS.</summary>
internal sealed class BrokerConnection
{
    private const int AmqpPort = 5672;
    private const int AmqpsPort = 5671;

    /// <summary>
    /// The most that RabbitMQ can be set to accept. A client with a lower limit drops its connection at a larger
    /// message, and is sent the same message again for ever.
    /// </summary>
    private const uint LargestMessageBytes = 512 << 20;

    /// <summary>Short, so that a broker which has vanished without closing the connection is soon noticed.</summary>
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(10);

    private readonly string _host;
    private readonly int _port;
    private readonly string _virtualHost;
    private readonly string _user;
    private readonly string _password;
    private readonly bool _usesTls;
    private readonly string? _caFile;

    private BrokerConnection(Uri address, string? caFile)
    {
        // MassTransit turns TLS on for this port whatever the scheme, and the certificate must be checked then too.
        _usesTls = address.Scheme == "amqps" || address.Port == AmqpsPort;
        _caFile = caFile;

        var defaultPort = _usesTls ? AmqpsPort : AmqpPort;
        _host = address.IdnHost;
        _port = address.Port > 0 ? address.Port : defaultPort;
        _virtualHost = address.AbsolutePath is "" or "/" ? "/" : Uri.UnescapeDataString(address.AbsolutePath[1..]);

        var credentials = Array.ConvertAll(address.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        _user = credentials[0] == "" ? ConnectionFactory.DefaultUser : credentials[0];
        _password = credentials.ElementAtOrDefault(1) ?? ConnectionFactory.DefaultPass;
    }

    /// <summary>Null if there is no address, which means that the worker runs without a bus.</summary>
    /// <param name="caFile">A private authority to trust as well as the system's.</param>
    public static BrokerConnection? Parse(string? address, string? caFile)
    {
        if (string.IsNullOrEmpty(address))
        {
            return null;
        }

        if (Uri.TryCreate(address, UriKind.Absolute, out var uri) && NamesBroker(uri))
        {
            return new BrokerConnection(uri, caFile);
        }

        throw new InvalidInputException(
            "ConnectionStrings__RabbitMq must have the form amqp://user:password@host:5672/vhost, or amqps:// for TLS"
        );
    }

    /// <summary>Why a connection failed, in the words of the innermost fault, which name no password.</summary>
    public static string CauseOf(Exception fault) =>
        fault.GetBaseException() switch
        {
            OperationCanceledException or TimeoutException => "it did not answer in time",
            var cause => cause.Message,
        };

    /// <param name="name">What the broker's list of connections shows.</param>
    public void Configure(IRabbitMqBusFactoryConfigurator rabbit, string name) =>
        rabbit.Host(_host, (ushort)_port, _virtualHost, name, host =>
        {
            host.Username(_user);
            host.Password(_password);
            host.Heartbeat(Heartbeat);
            host.MaxMessageSize(LargestMessageBytes);
            if (_usesTls)
            {
                host.UseSsl(VerifyBroker);
            }
        });

    /// <summary>Opens a connection without MassTransit. It does not recover by itself.</summary>
    public Task<IConnection> OpenAsync(string name, CancellationToken cancellation)
    {
        var factory = new ConnectionFactory
        {
            HostName = _host,
            Port = _port,
            VirtualHost = _virtualHost,
            UserName = _user,
            Password = _password,
            RequestedHeartbeat = Heartbeat,
            AutomaticRecoveryEnabled = false,
            Ssl = new SslOption(_host, enabled: _usesTls) { CertificateValidationCallback = IsTrusted },
        };
        return factory.CreateConnectionAsync(name, cancellation);
    }

    private static bool NamesBroker(Uri uri) => uri is { Scheme: "amqp" or "amqps" or "rabbitmq", Host: not "" };

    /// <summary>MassTransit's default accepts a certificate from any issuer.</summary>
    private void VerifyBroker(IRabbitMqSslConfigurator tls)
    {
        tls.ServerName = _host;

        // "None" leaves the choice of protocol to the operating system.
        tls.Protocol = SslProtocols.None;
        tls.CertificateValidationCallback = IsTrusted;
    }

    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? sent, SslPolicyErrors errors)
    {
        // The user's own authority can mend a broken chain, but nothing else, such as a wrong name.
        var onlyChainFailed = errors == SslPolicyErrors.RemoteCertificateChainErrors;
        if (onlyChainFailed && _caFile is not null && certificate is X509Certificate2 leaf)
        {
            return ChainsTo(_caFile, leaf, sent);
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
