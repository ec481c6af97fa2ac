using ReliabilityPipeline.App.Desk;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Hosting;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.App.Hosting;

/// <summary>The pipeline inside a command, run until it is idle.</summary>
/// <remarks>
/// Once it is open its store is migrated, and can be read and written. No stage runs before <see cref="StartAsync"/>,
/// so records that are stored until then are worked on together.
/// </remarks>
internal sealed class LocalPipeline : IAsyncDisposable
{
    /// <summary>A service retries for ever, but a command has to end.</summary>
    private const int FailuresTolerated = 3;

    /// <summary>
    /// The status lists thousands of items in a large catalogue, so most polls ask only if any is left.
    /// </summary>
    private const int PollsPerStatus = 10;

    /// <summary>Short enough that the command seems to end as soon as its work does.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly Output _output;
    private bool _isStarted;

    private LocalPipeline(IHost host, Output output)
    {
        Host = host;
        _output = output;
    }

    public IHost Host { get; }

    public static Task<LocalPipeline> OpenAsync(
        Shell shell,
        IConfiguration settings,
        SqlDialect dialect,
        string? broker,
        CancellationToken cancellation,
        Action<IServiceCollection>? customise = null
    )
    {
        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        ConsoleLogs.AddTo(builder.Logging, settings, forPeople: true);
        builder.Logging.AddFilter("Microsoft.Hosting.Lifetime", LogLevel.Warning);

        builder.Services.AddPipeline(PipelineOptions.From(settings), dialect, broker);
        builder.Services.AddSingleton<ResultReader>();
        builder.Services.AddSingleton(Actor.OfProcess);
        builder.Services.AddSingleton<OrderDesk>();
        customise?.Invoke(builder.Services);
        shell.AdaptHost?.Invoke(builder.Services);

        return OpenAsync(shell, builder.Build(), cancellation);
    }

    public static async Task<LocalPipeline> OpenAsync(Shell shell, IHost host, CancellationToken cancellation)
    {
        await host.Services.PreparePipelineAsync(cancellation);
        return new LocalPipeline(host, new Output(shell));
    }

    public T Get<T>()
        where T : notnull => Host.Services.GetRequiredService<T>();

    public async Task StartAsync(CancellationToken cancellation)
    {
        await Host.StartAsync(cancellation);
        _isStarted = true;
    }

    /// <summary>Starts the stages only if any work is due, since starting them takes longer than asking.</summary>
    /// <exception cref="IOException">All that is left keeps failing.</exception>
    public async Task RunUntilIdleAsync(CancellationToken cancellation)
    {
        var status = await Get<ResultReader>().StatusAsync(cancellation);
        if (status.PendingCount == 0)
        {
            NoteParked(status.ParkedEvents);
            return;
        }

        await StartAsync(cancellation);
        await WaitUntilIdleAsync(cancellation);
    }

    /// <exception cref="IOException">All that is left keeps failing.</exception>
    public async Task WaitUntilIdleAsync(CancellationToken cancellation)
    {
        using var progress = new WorkProgress(_output.Progress());
        while (true)
        {
            var status = await Get<ResultReader>().StatusAsync(cancellation);
            var pending = status.Pending.Where(IsAwaited).ToList();
            if (pending.Count == 0)
            {
                NoteParked(status.ParkedEvents);
                return;
            }

            ThrowIfAllKeepFailing(pending);

            progress.Show(pending.Select(work => work.Key));
            await PauseUnlessIdleAsync(cancellation);
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_isStarted)
        {
            await Host.StopAsync();
        }

        await ((IAsyncDisposable)Host).DisposeAsync();
    }

    private async Task PauseUnlessIdleAsync(CancellationToken cancellation)
    {
        var store = Get<Store>();
        var isBusy = true;
        for (var poll = 0; isBusy && poll < PollsPerStatus; poll++)
        {
            await Task.Delay(PollInterval, cancellation);
            isBusy = await store.ReadAsync(db => db.Unfinished(store).AnyAsync(cancellation), cancellation);
        }
    }

    /// <summary>A command waits for no webhook, nor for a broker that only other processes can reach.</summary>
    private bool IsAwaited(PendingWork work) =>
        work.Stage != Stages.Publish || (work.Key == Stages.Bus && Get<Store>().OwnDestinations.Contains(Stages.Bus));

    private void NoteParked(int events)
    {
        if (events > 0)
        {
            _output.Note($"Events that wait in the store for a worker or a retry: {events}. See /api/v1/destinations.");
        }
    }

    private static void ThrowIfAllKeepFailing(List<PendingWork> pending)
    {
        if (pending.TrueForAll(work => work.Failures >= FailuresTolerated))
        {
            var failures = pending.Select(work => $"{work.Stage} of {work.Key} keeps failing: {work.Error}");
            throw new IOException($"the records are stored, but {string.Join("; ", failures)}");
        }
    }
}
