using System.Net;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>A RabbitMQ for one class of tests, which may raise its alarms and refuse its logins.</summary>
public sealed class OwnBroker : IAsyncLifetime
{
    private const int StandardTlsPort = 5671;

    /// <summary>Not 127.0.0.1, where the machine's own broker may have the standard port.</summary>
    private readonly IPAddress _tlsHost = new([127, 77, RandomByte(), RandomByte()]);

    public LocalRabbit Server { get; } = new();

    public string CertificateFile { get; private set; } = "";

    /// <summary>With the scheme amqp, so that only the port says that it is TLS.</summary>
    public string AddressOnTlsPort =>
        new UriBuilder(Server.Address) { Host = $"{_tlsHost}", Port = StandardTlsPort }.ToString();

    public async ValueTask InitializeAsync()
    {
        var tls = SelfSignedCertificate.CreateIn(Server.Scratch, _tlsHost);
        CertificateFile = tls.CertificateFile;

        // The size is the default of RabbitMQ 3, which version 4 has lowered.
        Server.ExtraSettings = $"""
            listeners.ssl.1 = {_tlsHost}:{StandardTlsPort}
            ssl_options.certfile = {tls.CertificateFile}
            ssl_options.keyfile = {tls.KeyFile}
            max_message_size = {128 << 20}
            """;
        await Server.StartAsync();
    }

    public ValueTask DisposeAsync() => Server.DisposeAsync();

    private static byte RandomByte() => (byte)Random.Shared.Next(1, 255);
}
