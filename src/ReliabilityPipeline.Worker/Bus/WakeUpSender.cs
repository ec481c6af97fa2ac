using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>Puts this worker's wake-ups on the bus, so that whoever asks for one never waits for the broker.</summary>
internal sealed class WakeUpSender(WakeUps wakeUps, IBus bus, ILogger<WakeUpSender> logger) : BackgroundService
{
    /// <summary>A wake-up is not worth a long wait, since the sweep finds the work anyway.</summary>
    private static readonly TimeSpan BrokerPatience = TimeSpan.FromSeconds(2);

    /// <summary>Wake-ups must not pile up in the queue of a stage that no worker is running.</summary>
    private static readonly TimeSpan TimeToLive = TimeSpan.FromSeconds(30);

    /// <summary>The pause after sending, in which repeats coalesce.</summary>
    private static readonly TimeSpan Breather = TimeSpan.FromMilliseconds(20);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (await wakeUps.ToSend.WaitToReadAsync(stoppingToken))
        {
            var stages = new HashSet<string>();
            while (wakeUps.ToSend.TryRead(out var stage))
            {
                stages.Add(stage);
            }

            await TrySendAllAsync(stages, stoppingToken);
            await Task.Delay(Breather, stoppingToken);
        }
    }

    private async Task TrySendAllAsync(HashSet<string> stages, CancellationToken stopping)
    {
        try
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            patience.CancelAfter(BrokerPatience);

            var sends = stages.Select(stage => SendAsync(stage, patience.Token));
            await Task.WhenAll(sends).WaitAsync(patience.Token);
        }
        catch (Exception lost) when (!stopping.IsCancellationRequested)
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
