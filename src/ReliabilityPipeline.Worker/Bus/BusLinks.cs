namespace ReliabilityPipeline.Worker.Bus;

/// <summary>How this worker's two connections fare: the one that consumes, and the one that publishes.</summary>
internal sealed class BusLinks(TimeProvider clock)
{
    public const string NotYetConnected = "it has not connected yet";

    private readonly Lock _gate = new();
    private long? _unconfirmedSince;

    /// <summary>Why the worker is not consuming. Null while it is.</summary>
    public string? ConsumerFault { get; set; } = NotYetConnected;

    /// <summary>How long the worker has been publishing without any confirmation.</summary>
    public TimeSpan UnconfirmedFor
    {
        get
        {
            lock (_gate)
            {
                return _unconfirmedSince is { } since ? clock.GetElapsedTime(since) : TimeSpan.Zero;
            }
        }
    }

    public void Publishing()
    {
        lock (_gate)
        {
            _unconfirmedSince ??= clock.GetTimestamp();
        }
    }

    public void Confirmed()
    {
        lock (_gate)
        {
            _unconfirmedSince = null;
        }
    }
}
