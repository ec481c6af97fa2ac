using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Consuming;

/// <summary>
/// Runs the bus that consumes, and replaces it whenever one of its endpoints ends or fails. MassTransit would retry
/// only the faults that it knows to be passing, and a refused login is not among them.
/// </summary>
/// <remarks>
/// The broker's messages enter. Records leave through <see cref="RecordsFilter"/>, and wake-ups through
/// <see cref="WorkDueConsumer"/>. No stage runs in a consumer, so no message is held during a fit.
/// </remarks>
internal sealed class ConsumerKeeper(
    BrokerConnection broker,
    BrokerOwnership ownership,
    ConsumedQueues queues,
    BusLinks links,
    ILoggerFactory loggers
) : BackgroundService
{
    /// <summary>Short and never growing, so that records flow again as soon as the broker is back.</summary>
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    /// <summary>Declaring a few queues takes seconds at most, so a start that takes this long is stuck.</summary>
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(60);

    private readonly ILogger _logger = loggers.CreateLogger<ConsumerKeeper>();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            if (await TryClaimAsync(stoppingToken))
            {
                await using var services = NewBusServices();
                var bus = services.GetRequiredService<IBusControl>();
                await ConsumeUntilFaultAsync(bus, stoppingToken);
                await StopAsync(bus);
            }

            await Task.Delay(RetryPause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>The messages in hand that are not stored by then go back to their queue.</summary>
    private static async Task StopAsync(IBusControl bus)
    {
        using var patience = new CancellationTokenSource(BusSetup.BusStopTimeout);
        var stopping = bus.StopAsync(patience.Token).WaitAsync(patience.Token);
        await stopping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Asked before each bus, since the queue may have been deleted or handed over meanwhile.</summary>
    private async Task<bool> TryClaimAsync(CancellationToken stopping)
    {
        try
        {
            await ownership.ClaimAsync(stopping);
            return true;
        }
        catch (Exception fault)
        {
            if (!stopping.IsCancellationRequested)
            {
                Report(BrokerConnection.CauseOf(fault));
            }

            return false;
        }
    }

    /// <summary>A container for each bus, so that nothing of a failed one is used again.</summary>
    private ServiceProvider NewBusServices()
    {
        var services = new ServiceCollection();
        services.AddSingleton(loggers);
        services.AddRabbitMqBus(rabbit =>
        {
            broker.Configure(rabbit, "relpipe consumer");
            queues.AddTo(rabbit);
        });
        return services.BuildServiceProvider();
    }

    private async Task ConsumeUntilFaultAsync(IBusControl bus, CancellationToken stopping)
    {
        var endpoints = new EndpointObserver();
        using var observing = bus.ConnectReceiveEndpointObserver(endpoints);
        using var starting = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        starting.CancelAfter(StartPatience);

        Task start = bus.StartAsync(starting.Token);
        try
        {
            await Task.WhenAny(start, endpoints.FirstFault).WaitAsync(starting.Token);
            if (!endpoints.FirstFault.IsCompleted)
            {
                await start;
                links.ConsumerFault = null;
            }

            Report(await endpoints.FirstFault.WaitAsync(stopping));
        }
        catch (Exception fault)
        {
            if (!stopping.IsCancellationRequested)
            {
                Report(BrokerConnection.CauseOf(fault));
            }
        }

        // A start that is still retrying gives up, and stops what it has started.
        await starting.CancelAsync();
        await start
            .WaitAsync(BusSetup.BusStopTimeout, CancellationToken.None)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>A fault that lasts is logged once.</summary>
    private void Report(string cause)
    {
        if (cause != links.ConsumerFault)
        {
            _logger.WaitingForBroker(cause);
        }

        links.ConsumerFault = cause;
    }

    /// <summary>Notices the first endpoint that fails or ends.</summary>
    private sealed class EndpointObserver : IReceiveEndpointObserver
    {
        private const string Ended = "the connection was lost, or the broker ended a subscription";

        private readonly TaskCompletionSource<string> _cause = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task<string> FirstFault => _cause.Task;

        public Task Ready(ReceiveEndpointReady ready) => Task.CompletedTask;

        public Task Stopping(ReceiveEndpointStopping stopping) => Task.CompletedTask;

        public Task Completed(ReceiveEndpointCompleted completed)
        {
            _cause.TrySetResult(Ended);
            return Task.CompletedTask;
        }

        public Task Faulted(ReceiveEndpointFaulted faulted)
        {
            _cause.TrySetResult(faulted.Exception is { } fault ? BrokerConnection.CauseOf(fault) : Ended);
            return Task.CompletedTask;
        }
    }
}
