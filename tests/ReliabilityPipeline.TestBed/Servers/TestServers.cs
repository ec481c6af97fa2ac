using Npgsql;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>
/// Real PostgreSQL and RabbitMQ: those named by RELPIPE_TEST_POSTGRES and RELPIPE_TEST_RABBITMQ, else containers if
/// infra/test.sh found a Docker engine, else local servers. The worker's own variables are never used, because tests
/// empty its queues. Each server starts when a test first asks for it.
/// </summary>
public sealed class TestServers : IAsyncDisposable
{
    /// <summary>A pool outlives its test, and must not keep the server's connections from later ones.</summary>
    private const int IdleConnectionSeconds = 5;

    private readonly List<IAsyncDisposable> _started = [];
    private readonly Lazy<Task<string>> _postgres;
    private readonly Lazy<Task<string>> _rabbit;

    public TestServers()
    {
        _postgres = new(StartPostgresAsync);
        _rabbit = new(StartRabbitAsync);
    }

    private static bool UsesDocker => Environment.GetEnvironmentVariable("RELPIPE_TEST_DOCKER") == "1";

    /// <summary>The connection string of a database that does not exist yet.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        var server = await _postgres.Value;
        var database = DisposeLater(new Database(server, $"relpipe_test_{Guid.NewGuid():N}"));
        var connection = new NpgsqlConnectionStringBuilder(server)
        {
            Database = database.Name,
            ConnectionIdleLifetime = IdleConnectionSeconds,
            ConnectionPruningInterval = 1,
        };
        return connection.ConnectionString;
    }

    public Task<string> BrokerAsync() => _rabbit.Value;

    public async ValueTask DisposeAsync()
    {
        foreach (var started in Enumerable.Reverse(_started))
        {
            await started.DisposeAsync();
        }
    }

    private async Task<string> StartPostgresAsync()
    {
        var given = Environment.GetEnvironmentVariable("RELPIPE_TEST_POSTGRES");
        if (!string.IsNullOrEmpty(given))
        {
            return given;
        }

        if (UsesDocker)
        {
            var container = DisposeLater(new PostgreSqlBuilder("postgres:17").Build());
            await container.StartAsync();
            return container.GetConnectionString();
        }

        var server = DisposeLater(new LocalPostgres());
        await server.StartAsync();
        return server.ConnectionString;
    }

    private async Task<string> StartRabbitAsync()
    {
        var given = Environment.GetEnvironmentVariable("RELPIPE_TEST_RABBITMQ");
        if (!string.IsNullOrEmpty(given))
        {
            return given;
        }

        if (UsesDocker)
        {
            var container = DisposeLater(new RabbitMqBuilder("rabbitmq:4").Build());
            await container.StartAsync();
            return container.GetConnectionString();
        }

        var server = DisposeLater(new LocalRabbit());
        await server.StartAsync();
        return server.Address;
    }

    private T DisposeLater<T>(T resource)
        where T : IAsyncDisposable
    {
        lock (_started)
        {
            _started.Add(resource);
        }

        return resource;
    }

    private sealed record Database(string Server, string Name) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync() =>
            await Sql.ScalarAsync(Server, $"DROP DATABASE IF EXISTS {Name} WITH (FORCE)");
    }
}
