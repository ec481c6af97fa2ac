using System.Threading.Channels;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Puts this worker's wake-ups on the bus, so that whoever asks for one never waits for the broker. Their confirmations
/// also show whether publishing works, so one is sent now and then even if there is no work.
/// </summary>
internal sealed class WakeUpSender(WakeUps wakeUps, IBus bus, BusLinks links, ILogger<WakeUpSender> logger)
    : BackgroundService
{
    /// <summary>Bounds the memory while the bus is away. The sweep covers any that are dropped.</summary>
    private const int MaxUnsent = 1000;

    /// <summary>The longest time without a wake-up, and so without news of the connection.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);

    /// <summary>A wake-up is not worth a long wait, since the sweep finds the work anyway.</summary>
    private static readonly TimeSpan BrokerPatience = TimeSpan.FromSeconds(2);

    /// <summary>Wake-ups must not pile up in the queue of a stage that no worker is running.</summary>
    private static readonly TimeSpan TimeToLive = TimeSpan.FromSeconds(30);

    /// <summary>The pause after sending, in which repeats coalesce.</summary>
    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(20);

    private readonly Channel<string> _unsent = Channel.CreateBounded<string>(
        new BoundedChannelOptions(MaxUnsent) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        wakeUps.Sent += stage => _unsent.Writer.TryWrite(stage);
        while (!stoppingToken.IsCancellationRequested)
        {
            var stages = await NextStagesAsync(stoppingToken);
            await TrySendAllAsync(stages, stoppingToken);
            await Task.Delay(Breather, stoppingToken);
        }
    }

    private async Task<HashSet<string>> NextStagesAsync(CancellationToken stopping)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        silence.CancelAfter(LongestSilence);
        Task anyUnsent = _unsent.Reader.WaitToReadAsync(silence.Token).AsTask();
        await anyUnsent.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stopping.ThrowIfCancellationRequested();

        var stages = new HashSet<string>();
        while (_unsent.Reader.TryRead(out var stage))
        {
            stages.Add(stage);
        }

        // Every worker runs this stage, so its queue is always read.
        return stages.Count > 0 ? stages : [Stages.Publish];
    }

    private async Task TrySendAllAsync(HashSet<string> stages, CancellationToken stopping)
    {
        try
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            patience.CancelAfter(BrokerPatience);

            links.Publishing();
            var sends = stages.Select(stage => SendAsync(stage, patience.Token));
            await Task.WhenAll(sends).WaitAsync(patience.Token);
            links.Confirmed();
        }
        catch (Exception lost)
        {
            logger.WakeUpLost(lost);
        }
    }

    private async Task SendAsync(string stage, CancellationToken cancellation)
    {
        var address = new Uri($"exchange:{WorkDue.QueueOf(stage)}");
        var endpoint = await bus.GetSendEndpoint(address);
        await endpoint.Send(new WorkDue(stage), context => context.TimeToLive = TimeToLive, cancellation);
    }
}
