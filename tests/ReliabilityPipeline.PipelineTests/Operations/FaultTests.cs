using System.Net;
using Npgsql;

namespace ReliabilityPipeline.PipelineTests.Operations;

/// <summary>These start servers of their own, to kill or reconfigure them.</summary>
public sealed class FaultTests
{
    [Fact]
    public async Task A_killed_embedded_worker_keeps_what_it_confirmed_and_finishes_its_work()
    {
        await using var undisturbed = await EmbeddedAsync();
        using var worker = await OwnProcessAsync("Pipeline__LeaseSeconds=1", "Pipeline__QuietSeconds=0");
        var thirds = Pumps.Shuffled(seed: 2).Chunk(Pumps.Length / 3 + 1);

        foreach (var (round, records) in thirds.Index())
        {
            await worker.PostAsync("records", string.Join('\n', records));

            // Starting again kills the process, a little further into its work each time.
            await Task.Delay(300 * round, Stop);
            await worker.StartAsync();
        }

        await undisturbed.SendAsync(Pumps);
        var status = await worker.IdleAsync();

        Assert.Equal(Pumps.Length, status.Number("records"));
        Assert.Equal(await undisturbed.ResultsAsync(), await worker.ResultsAsync());
    }

    [Fact]
    public async Task All_three_links_work_over_tls_and_readiness_follows_the_servers()
    {
        await using var postgres = new LocalPostgres();
        await using var rabbit = new LocalRabbit();
        var databaseTls = SelfSignedCertificate.CreateIn(postgres.Scratch);
        var brokerTls = SelfSignedCertificate.CreateIn(rabbit.Scratch);
        string[] connections = [ConfigureTls(postgres, databaseTls), ConfigureTls(rabbit, brokerTls)];
        await Task.WhenAll(postgres.StartAsync(), rabbit.StartAsync());

        using var worker = await StartOnHttpsAsync(connections, brokerTls);
        var receipt = await worker.SendAsync(Pumps);

        Assert.Equal(Pumps.Length, receipt.Number("accepted"));

        // A worker that trusts another certificate refuses the broker.
        using var distrustful = NewProcess([.. connections, $"Pipeline__BrokerCaFile={databaseTls.CertificateFile}"])
            .Launch();

        await Wait.UntilAsync("the broker to be refused", () =>
            distrustful.Process.Errors.Contains("certificate", StringComparison.OrdinalIgnoreCase)
        );
        await WaitUntilNotReadyAsync(distrustful);

        postgres.Kill();

        await WaitUntilNotReadyAsync(worker);
        Assert.Equal(HttpStatusCode.OK, await HealthAsync(worker, "live"));

        await postgres.StartAsync();
        await worker.ReadyAsync();
        rabbit.Kill();

        await WaitUntilNotReadyAsync(worker);
        Assert.Equal(HttpStatusCode.OK, await HealthAsync(worker, "live"));

        var logs = worker.Process.Errors + distrustful.Process.Errors;
        Assert.DoesNotContain(new UriBuilder(rabbit.Address).Password, logs);
        Assert.DoesNotContain(new NpgsqlConnectionStringBuilder(postgres.ConnectionString).Password!, logs);
    }

    /// <summary>Returns the worker's setting for the server.</summary>
    private static string ConfigureTls(LocalPostgres postgres, SelfSignedCertificate tls)
    {
        postgres.ExtraSettings = $"""
            ssl = on
            ssl_cert_file = '{tls.CertificateFile}'
            ssl_key_file = '{tls.KeyFile}'
            """;
        var connection = $"{postgres.ConnectionString};SSL Mode=VerifyFull;Root Certificate={tls.CertificateFile}";
        return $"ConnectionStrings__Postgres={connection}";
    }

    /// <summary>Returns the worker's setting for the server.</summary>
    private static string ConfigureTls(LocalRabbit rabbit, SelfSignedCertificate tls)
    {
        var port = Child.FreePort();
        rabbit.ExtraSettings = $"""
            listeners.ssl.1 = 127.0.0.1:{port}
            ssl_options.certfile = {tls.CertificateFile}
            ssl_options.keyfile = {tls.KeyFile}
            """;
        var address = new UriBuilder(rabbit.Address)
        {
            Scheme = "amqps",
            Host = "localhost",
            Port = port,
        };
        return $"ConnectionStrings__RabbitMq={address}";
    }

    /// <summary>The worker trusts the broker's certificate, and serves HTTPS with the same one.</summary>
    private static Task<WorkerProcess> StartOnHttpsAsync(string[] connections, SelfSignedCertificate brokerTls)
    {
        string[] settings =
        [
            .. QuickFits,
            .. WorkerProcess.ShortLived,
            .. connections,
            $"Pipeline__BrokerCaFile={brokerTls.CertificateFile}",
            $"Kestrel__Certificates__Default__Path={brokerTls.CertificateFile}",
            $"Kestrel__Certificates__Default__KeyPath={brokerTls.KeyFile}",
        ];
        var client = brokerTls.TrustingClient($"https://127.0.0.1:{Child.FreePort()}");
        return new WorkerProcess(settings) { Http = client }.StartAsync();
    }

    private static Task WaitUntilNotReadyAsync(WorkerProcess worker) =>
        Wait.UntilAsync("not ready", async () =>
            await HealthAsync(worker, "ready") == HttpStatusCode.ServiceUnavailable
        );

    private static async Task<HttpStatusCode> HealthAsync(WorkerProcess worker, string probe)
    {
        var response = await worker.Http.GetAsync($"/health/{probe}", Stop);
        return response.StatusCode;
    }
}
