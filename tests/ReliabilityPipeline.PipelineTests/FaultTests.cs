using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ReliabilityPipeline.TestBed.Faults;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>These start servers of their own, to kill or reconfigure them.</summary>
public sealed class FaultTests
{
    [Fact]
    public async Task One_fault_of_each_kind_loses_nothing_and_changes_no_result() =>
        Assert.All(
            (await FaultCampaign.RunAsync(12, seed: 1, TestContext.Current.TestOutputHelper!.WriteLine)).Checks,
            check => Assert.Equal(check.Expected, check.Found)
        );

    [Fact]
    public async Task A_killed_embedded_worker_keeps_what_it_confirmed_and_finishes_its_work()
    {
        using WorkerProcess undisturbed = await EmbeddedAsync(),
            worker = await EmbeddedAsync("Pipeline__LeaseSeconds=1", "Pipeline__QuietSeconds=0");
        foreach (var (i, part) in Pumps.Shuffled(2).Chunk(Pumps.Length / 3 + 1).Index())
        {
            await worker.PostAsync("records", string.Join('\n', part));
            await Task.Delay(300 * i, Stop);
            await worker.StartAsync();
        }

        await undisturbed.SendAsync(Pumps);
        Assert.Equal(Pumps.Length, (await worker.IdleAsync()).Number("records"));
        Assert.Equal(await undisturbed.ResultsAsync(), await worker.ResultsAsync());
    }

    [Fact]
    public async Task All_three_links_work_over_tls_and_readiness_follows_the_servers()
    {
        await using var postgres = new LocalPostgres();
        await using var rabbit = new LocalRabbit();
        var ((databaseCertificate, databaseKey), (certificate, key), tlsPort) = (
            SelfSigned(postgres.Scratch),
            SelfSigned(rabbit.Scratch),
            Child.FreePort()
        );
        postgres.ExtraSettings = $"ssl = on\nssl_cert_file = '{databaseCertificate}'\nssl_key_file = '{databaseKey}'";
        rabbit.ExtraSettings =
            $"listeners.ssl.1 = 127.0.0.1:{tlsPort}\nssl_options.certfile = {certificate}\nssl_options.keyfile = {key}";
        await Task.WhenAll(postgres.StartAsync(), rabbit.StartAsync());
        string[] settings =
        [
            .. QuickFits,
            $"ConnectionStrings__Postgres={postgres.ConnectionString};SSL Mode=VerifyFull;Root Certificate={databaseCertificate}",
            $"ConnectionStrings__RabbitMq={new UriBuilder(rabbit.Address) { Scheme = "amqps", Host = "localhost", Port = tlsPort }}",
        ];
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        trust.CustomTrustStore.ImportFromPemFile(certificate);
        using var worker = await new WorkerProcess([
            .. settings,
            $"Pipeline__BrokerCaFile={certificate}",
            $"Kestrel__Certificates__Default__Path={certificate}",
            $"Kestrel__Certificates__Default__KeyPath={key}",
        ])
        {
            Http = new HttpClient(new SocketsHttpHandler { SslOptions = { CertificateChainPolicy = trust } })
            {
                BaseAddress = new Uri($"https://127.0.0.1:{Child.FreePort()}"),
            },
        }.StartAsync();
        Assert.Equal(Pumps.Length, (await worker.SendAsync(Pumps)).Number("accepted"));

        using var distrustful = new WorkerProcess([
            .. settings,
            $"Pipeline__BrokerCaFile={databaseCertificate}",
        ]).Launch();
        await Wait.UntilAsync("the broker to be refused", () =>
            distrustful.Process.Errors.Contains("certificate", StringComparison.OrdinalIgnoreCase)
        );
        await Wait.UntilAsync("not ready", async () =>
            (await distrustful.Http.GetAsync("/health/ready", Stop)).StatusCode == HttpStatusCode.ServiceUnavailable
        );

        foreach (var server in new LocalServer[] { postgres, rabbit })
        {
            server.Kill();
            await Wait.UntilAsync("not ready", async () =>
                (await worker.Http.GetAsync("/health/ready", Stop)).StatusCode == HttpStatusCode.ServiceUnavailable
            );
            Assert.Equal(HttpStatusCode.OK, (await worker.Http.GetAsync("/health/live", Stop)).StatusCode);
            if (server != postgres)
            {
                break;
            }

            await server.StartAsync();
            await worker.ReadyAsync();
        }

        Assert.All(
            [new Uri(rabbit.Address).UserInfo.Split(':')[1], postgres.ConnectionString.Split('=')[^1]],
            password => Assert.DoesNotContain(password, worker.Process.Errors + distrustful.Process.Errors)
        );
    }

    private static (string Certificate, string Key) SelfSigned(Scratch folder)
    {
        using var key = RSA.Create(2048);
        var (request, names) = (
            new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1),
            new SubjectAlternativeNameBuilder()
        );
        names.AddDnsName("localhost");
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        var keyFile = folder.Write("server.key", key.ExportPkcs8PrivateKeyPem());
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(keyFile, UnixFileMode.UserRead);
        }

        return (folder.Write("server.crt", certificate.ExportCertificatePem()), keyFile);
    }
}
