namespace ReliabilityPipeline.Worker.Consuming;

/// <summary>The messages that this worker has taken from the broker, and whether they are getting anywhere.</summary>
/// <param name="StuckFor">How long it has had messages in hand and stored nothing, or has been giving one back.</param>
/// <param name="Refusal">Why it gives a message back. Null if it has not done so lately.</param>
internal sealed record IntakeState(int InHand, TimeSpan StuckFor, string? Refusal);

/// <summary>Follows the messages from their delivery until they are stored or given back.</summary>
internal sealed class IntakeProgress(TimeProvider clock)
{
    /// <summary>A message that was given back returns within this time, even by way of a few other workers.</summary>
    private static readonly TimeSpan RefusalMemory = TimeSpan.FromSeconds(15);

    private readonly Lock _gate = new();
    private int _inHand;
    private long _movedAt;
    private Refusals? _refusals;

    public void Taken()
    {
        lock (_gate)
        {
            if (_inHand == 0)
            {
                _movedAt = clock.GetTimestamp();
            }

            _inHand++;
        }
    }

    /// <summary>A message, or a piece of a large one, is durable.</summary>
    public void Stored()
    {
        lock (_gate)
        {
            _movedAt = clock.GetTimestamp();
        }
    }

    /// <summary>A message could not be stored, and goes back to the queue. Its neighbours may still get on.</summary>
    public void Refused(string cause)
    {
        lock (_gate)
        {
            var now = clock.GetTimestamp();
            _refusals = new Refusals(RecentRefusals()?.FirstAt ?? now, now, cause);
        }
    }

    public void Released()
    {
        lock (_gate)
        {
            _inHand--;
        }
    }

    public IntakeState Read()
    {
        lock (_gate)
        {
            var refusals = RecentRefusals();
            var refusingFor = refusals is null
                ? TimeSpan.Zero
                : clock.GetElapsedTime(refusals.FirstAt, refusals.LastAt);
            var stillFor = _inHand == 0 ? TimeSpan.Zero : clock.GetElapsedTime(_movedAt);
            return new IntakeState(_inHand, stillFor > refusingFor ? stillFor : refusingFor, refusals?.Cause);
        }
    }

    private Refusals? RecentRefusals() =>
        _refusals is not null && clock.GetElapsedTime(_refusals.LastAt) < RefusalMemory ? _refusals : null;

    /// <summary>A run of refusals, each soon after the one before.</summary>
    private sealed record Refusals(long FirstAt, long LastAt, string Cause);
}
