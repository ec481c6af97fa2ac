using System.Threading.Channels;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Worker.Waking;

/// <summary>Wake-ups on their way out and in. Neither side ever blocks, and repeats coalesce.</summary>
/// <remarks>
/// The name of a stage enters, and what leaves is the end of this worker's wait, and a call to whoever tells the
/// others. A wake-up names no work, so one that is lost or repeated changes only when the queue is next looked at.
/// </remarks>
public sealed class WakeUps
{
    private readonly Channel<bool> _received = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    /// <summary>Names the stage of each wake-up for other workers. Without a bus nobody listens.</summary>
    internal event Action<string>? Sent;

    /// <summary>Wakes this worker at once, and another through the bus.</summary>
    internal void Send(string stage)
    {
        Receive();
        Sent?.Invoke(stage);
    }

    /// <summary>Wakes the stages that a batch of records makes due.</summary>
    internal void SendForNewRecords()
    {
        Send(Stages.Survey);
        Send(Stages.Refit);
        Send(Stages.Monitor);
    }

    internal void Receive() => _received.Writer.TryWrite(true);

    /// <summary>Returns at a wake-up, the timeout or cancellation.</summary>
    internal async Task WaitAsync(TimeSpan timeout, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(timeout);

        Task wakeUp = _received.Reader.ReadAsync(patience.Token).AsTask();
        await wakeUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }
}
