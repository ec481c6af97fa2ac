using System.Threading.Channels;
using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>
/// Says that a stage has work. It carries no state, so losing one costs only the wait for the next sweep.
/// </summary>
public sealed record WorkDue(string Stage)
{
    public static string QueueOf(string stage) => $"reliability.due.{stage}";
}

/// <summary>Wake-ups on their way out and in. Neither side ever blocks, and repeats coalesce.</summary>
public sealed class WakeUps
{
    private readonly Channel<bool> _received = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly Channel<string> _toSend = Channel.CreateBounded<string>(
        new BoundedChannelOptions(1000) { FullMode = BoundedChannelFullMode.DropOldest }
    );

    internal ChannelReader<string> ToSend => _toSend.Reader;

    public void Send(string stage) => _toSend.Writer.TryWrite(stage);

    internal void Receive() => _received.Writer.TryWrite(true);

    /// <summary>Returns at a wake-up, the timeout or cancellation.</summary>
    internal async Task WaitAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(timeout);
        await ((Task)_received.Reader.ReadAsync(patience.Token).AsTask()).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing
        );
    }
}

internal sealed class WakeUpSender(WakeUps wakeUps, IBus bus, ILogger<WakeUpSender> logger) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (await wakeUps.ToSend.WaitToReadAsync(stoppingToken))
        {
            var stages = new HashSet<string>();
            while (wakeUps.ToSend.TryRead(out var stage))
            {
                stages.Add(stage);
            }

            try
            {
                using var patience = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
                patience.CancelAfter(TimeSpan.FromSeconds(2));
                await Task.WhenAll(
                        stages.Select(async stage =>
                            await (await bus.GetSendEndpoint(new Uri($"exchange:{WorkDue.QueueOf(stage)}"))).Send(
                                new WorkDue(stage),
                                context => context.TimeToLive = TimeSpan.FromSeconds(30),
                                patience.Token
                            )
                        )
                    )
                    .WaitAsync(patience.Token);
            }
            catch (Exception lost) when (!stoppingToken.IsCancellationRequested)
            {
                logger.WakeUpLost(lost);
            }

            await Task.Delay(20, stoppingToken);
        }
    }
}

/// <summary>
/// Returns at once, so however long a fit takes, no message is held past the broker's consumer timeout.
/// </summary>
internal sealed class WorkDueConsumer(WakeUps wakeUps) : IConsumer<WorkDue>
{
    public Task Consume(ConsumeContext<WorkDue> context)
    {
        wakeUps.Receive();
        return Task.CompletedTask;
    }
}
