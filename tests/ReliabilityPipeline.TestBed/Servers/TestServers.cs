using Npgsql;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>
/// Real PostgreSQL and RabbitMQ: those named by RELPIPE_TEST_POSTGRES and RELPIPE_TEST_RABBITMQ, else containers if
/// infra/test.sh found a Docker engine, else local servers. The worker's own variables are never used, because tests empty its queues.
/// </summary>
public sealed class TestServers : IAsyncDisposable
{
    private readonly List<IAsyncDisposable> _started = [];
    private readonly Lazy<Task<string>> _postgres,
        _rabbit;

    public TestServers() => (_postgres, _rabbit) = (new(StartPostgresAsync), new(StartRabbitAsync));

    private static bool UsesDocker => Environment.GetEnvironmentVariable("RELPIPE_TEST_DOCKER") == "1";

    /// <summary>The connection string of a database that does not exist yet.</summary>
    public async Task<string> NewDatabaseAsync()
    {
        var server = await _postgres.Value;
        var database = new Database(server, $"relpipe_test_{Guid.NewGuid():N}");
        lock (_started)
        {
            _started.Add(database);
        }

        return new NpgsqlConnectionStringBuilder(server) { Database = database.Name }.ConnectionString;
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
        if (Environment.GetEnvironmentVariable("RELPIPE_TEST_POSTGRES") is { Length: > 0 } given)
        {
            return given;
        }

        if (!UsesDocker)
        {
            return (await KeepAsync(new LocalPostgres(), server => server.StartAsync())).ConnectionString;
        }

        return (
            await KeepAsync(new PostgreSqlBuilder("postgres:17").Build(), container => container.StartAsync())
        ).GetConnectionString();
    }

    private async Task<string> StartRabbitAsync()
    {
        if (Environment.GetEnvironmentVariable("RELPIPE_TEST_RABBITMQ") is { Length: > 0 } given)
        {
            return given;
        }

        if (!UsesDocker)
        {
            return (await KeepAsync(new LocalRabbit(), server => server.StartAsync())).Address;
        }

        return (
            await KeepAsync(new RabbitMqBuilder("rabbitmq:4.1").Build(), container => container.StartAsync())
        ).GetConnectionString();
    }

    private async Task<T> KeepAsync<T>(T server, Func<T, Task> start)
        where T : IAsyncDisposable
    {
        lock (_started)
        {
            _started.Add(server);
        }

        await start(server);
        return server;
    }

    private sealed record Database(string Server, string Name) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync() =>
            await Sql.ScalarAsync(Server, $"DROP DATABASE IF EXISTS {Name} WITH (FORCE)");
    }
}

public static class Sql
{
    public static async Task<object?> ScalarAsync(string database, string query)
    {
        await using var connection = new NpgsqlConnection($"{database};Pooling=false;Command Timeout=300");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(query, connection);
        return await command.ExecuteScalarAsync();
    }
}
