using Npgsql;
using RabbitMQ.Client;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>
/// A throwaway server from the system's packages, on loopback, started by infra/local-server.sh. Tests may kill it
/// and start it again.
/// </summary>
public abstract class LocalServer(string kind) : IAsyncDisposable
{
    /// <summary>A killed server's processes take a moment to release its files, so the first starts may fail.</summary>
    private const int StartAttempts = 20;

    private Child? _child;

    public Scratch Scratch { get; } = new();

    public int Port { get; } = Child.FreePort();

    protected string Password { get; init; } = Guid.NewGuid().ToString("N");

    /// <summary>Lines for the server's own configuration file.</summary>
    public string ExtraSettings { get; set; } = "";

    /// <summary>What the server has written to standard error since it last started.</summary>
    public string Log => _child?.Errors ?? "";

    protected virtual IEnumerable<(string Name, string? Value)> Environment => [];

    private bool IsRunning => _child is { HasExited: false };

    public async Task StartAsync()
    {
        for (var attempt = 0; attempt < StartAttempts && !IsRunning; attempt++)
        {
            await TryToStartAsync();
        }

        if (!IsRunning)
        {
            throw new InvalidOperationException(
                $"{kind} did not start; infra/test.sh installs it.\n{_child!.Output}\n{_child.Errors}"
            );
        }
    }

    public void Kill() => _child?.Kill();

    /// <summary>As <see cref="Kill"/>, but a server that needs to may tidy up first.</summary>
    public async Task ShutDownAsync()
    {
        await StopAsync(_child);
        Kill();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync(_child);
        _child?.Dispose();
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract Task<bool> AnswersAsync();

    protected virtual Task StopAsync(Child? server) => Task.CompletedTask;

    /// <summary>Returns when the server answers, or has exited.</summary>
    private async Task TryToStartAsync()
    {
        _child?.Dispose();
        _child = new Child(
            ["bash", Repository.PathOf("infra/local-server.sh"), kind, Scratch.Folder, $"{Port}"],
            [("SERVER_PASSWORD", Password), ("SERVER_SETTINGS", ExtraSettings), .. Environment]
        );
        await Wait.UntilAsync(kind, async () => _child.HasExited || await AnswersAsync(), everyMilliseconds: 250);
    }
}

/// <summary>A throwaway PostgreSQL, or a standby or a PgBouncer of one.</summary>
public sealed class LocalPostgres : LocalServer
{
    private const string PoolerKind = "pgbouncer";

    private readonly LocalPostgres? _primary;
    private readonly bool _isPooler;

    public LocalPostgres()
        : base("postgres") { }

    private LocalPostgres(string kind, LocalPostgres primary)
        : base(kind)
    {
        _primary = primary;
        _isPooler = kind == PoolerKind;
        Password = primary.Password;
    }

    public string ConnectionString =>
        $"Host=127.0.0.1;Port={Port};Database=postgres;Username=relpipe;Password={Password}";

    protected override IEnumerable<(string Name, string? Value)> Environment => [("PRIMARY_PORT", $"{_primary?.Port}")];

    /// <summary>A server that follows this one until it is promoted. It is not yet started.</summary>
    public LocalPostgres Standby() => new("postgres", this);

    /// <summary>A PgBouncer in front of this server. It is not yet started.</summary>
    public LocalPostgres Pooler() => new(PoolerKind, this);

    protected override async Task<bool> AnswersAsync()
    {
        await using var connection = new NpgsqlConnection($"{ConnectionString};Pooling=false");
        await connection.OpenAsync();
        return true;
    }

    /// <summary>
    /// A killed PostgreSQL would leave its shared memory behind. PgBouncer has none, and no handler for QUIT, which it
    /// therefore ignores when the tests run as a shell's background job.
    /// </summary>
    protected override async Task StopAsync(Child? server)
    {
        if (_isPooler || server is not { HasExited: false })
        {
            return;
        }

        await server.SignalAsync("QUIT");
        await server.ExitAsync();
    }
}

/// <summary>A throwaway RabbitMQ.</summary>
public sealed class LocalRabbit() : LocalServer("rabbitmq")
{
    /// <summary>The rabbitmqctl on the path switches to the system's user and folders.</summary>
    private const string PackagedTools = "/usr/lib/rabbitmq/bin";

    private readonly int _mapperPort = Child.FreePort();
    private readonly int _nodePort = Child.FreePort();

    public string Address => $"amqp://relpipe:{Password}@127.0.0.1:{Port}/";

    // The broker looks for overdue acknowledgements once a tick, which is a minute by default.
    protected override IEnumerable<(string Name, string? Value)> Environment =>
        [
            ("ERL_EPMD_PORT", $"{_mapperPort}"),
            ("RABBITMQ_DIST_PORT", $"{_nodePort}"),
            ("SERVER_ERLANG_FLAGS", "-rabbit channel_tick_interval 1000"),
        ];

    public string AddressThrough(LoopbackProxy proxy) => new UriBuilder(Address) { Port = proxy.Port }.ToString();

    /// <summary>Connections that are open stay so.</summary>
    public Task RefuseLoginsAsync() => ControlAsync("clear_password", "relpipe");

    public Task AcceptLoginsAsync() => ControlAsync("change_password", "relpipe", Password);

    /// <summary>Asks for more free space than any disk has. The broker then blocks whoever publishes.</summary>
    public Task RaiseDiskAlarmAsync() => ControlAsync("set_disk_free_limit", "1000000GB");

    public Task ClearDiskAlarmAsync() => ControlAsync("set_disk_free_limit", "50MB");

    /// <summary>With these variables, rabbitmqctl acts on this node, whose cookie is in its folder.</summary>
    public (string Name, string? Value)[] ControlEnvironment =>
        [
            ("PATH", $"{PackagedTools}:{System.Environment.GetEnvironmentVariable("PATH")}"),
            ("HOME", Scratch.Folder),
            ("RABBITMQ_NODENAME", "relpipe@localhost"),
            ("RABBITMQ_CONF_ENV_FILE", Scratch["env"]),
            ("ERL_EPMD_PORT", $"{_mapperPort}"),
            ("ERL_AFLAGS", "-kernel inet_dist_use_interface {127,0,0,1} +sbwt none +sbwtdcpu none +sbwtdio none"),
        ];

    protected override async Task<bool> AnswersAsync()
    {
        var factory = new ConnectionFactory { Uri = new Uri(Address) };
        await using var connection = await factory.CreateConnectionAsync();
        return true;
    }

    private Task<string> ControlAsync(params string[] arguments) =>
        Child.RunAsync(["env", "rabbitmqctl", .. arguments], ControlEnvironment);
}
