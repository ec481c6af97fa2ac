using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>A claim that waits for a core, or has one.</summary>
internal sealed class Turn(Lease claim)
{
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Lease Claim => claim;

    public Task Started => _started.Task;

    public DateTimeOffset StartedAt { get; private set; }

    public void Start(DateTimeOffset now)
    {
        StartedAt = now;
        _started.SetResult();
    }
}

/// <summary>
/// Shares out a worker's cores, one to a run. Urgent work counts only urgent runs, so it starts at once beside a
/// backlog. Routine work counts them all but may always have one run, so urgent work cannot starve it.
/// </summary>
internal sealed class RunSlots(TimeProvider clock, WakeUps wakeUps, int cores)
{
    /// <summary>The slow runs that may be left behind. Where all are slow, this bounds the memory.</summary>
    private const int MaxSlowRuns = 2;

    /// <summary>Enough that a transaction's own cost is small beside that of its items.</summary>
    private const int MaxAhead = 100;

    /// <summary>A run this old stops counting against the others, so one slow component cannot hold them up.</summary>
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(10);

    /// <summary>About this much routine work is claimed ahead: too little to keep any from another worker.</summary>
    private static readonly TimeSpan Ahead = TimeSpan.FromMilliseconds(250);

    private readonly Lock _lock = new();
    private readonly List<Turn> _running = [];
    private readonly List<Turn> _waiting = [];
    private readonly Queue<DateTimeOffset> _recentEnds = new();

    public bool HasWaiting
    {
        get
        {
            lock (_lock)
            {
                return _waiting.Count > 0;
            }
        }
    }

    /// <summary>How many items the worker should claim.</summary>
    public int RoomFor(bool isUrgent)
    {
        lock (_lock)
        {
            return isUrgent ? FreeForUrgent() : RoutineToClaim();
        }
    }

    /// <summary>Only routine work is claimed ahead, so only it may have to wait. Publishing needs no core.</summary>
    public Turn Join(Lease claim)
    {
        var turn = new Turn(claim);
        lock (_lock)
        {
            if (claim.Stage == Stages.Publish)
            {
                turn.Start(clock.GetUtcNow());
            }
            else if (claim.IsUrgent)
            {
                Start(turn);
            }
            else
            {
                _waiting.Add(turn);
                StartWhatFits();
            }
        }

        return turn;
    }

    /// <summary>Ends a run or a wait, and wakes the worker if it should claim more.</summary>
    public void Leave(Turn turn)
    {
        lock (_lock)
        {
            _waiting.Remove(turn);
            if (_running.Remove(turn) && !turn.Claim.IsUrgent)
            {
                _recentEnds.Enqueue(clock.GetUtcNow());
            }

            StartWhatFits();
            if (RoutineToClaim() > 0)
            {
                wakeUps.Receive();
            }
        }
    }

    private void StartWhatFits()
    {
        while (_waiting.Count > 0 && FreeForRoutine() > 0)
        {
            Start(_waiting[0]);
            _waiting.RemoveAt(0);
        }
    }

    private void Start(Turn turn)
    {
        _running.Add(turn);
        turn.Start(clock.GetUtcNow());
    }

    private int FreeForUrgent() => Math.Max(0, cores - Counted(isUrgent: true));

    private int FreeForRoutine()
    {
        var routine = Counted(isUrgent: false);
        var free = cores - routine - Counted(isUrgent: true);
        return Math.Max(free, routine == 0 ? 1 : 0);
    }

    private int Counted(bool isUrgent)
    {
        var slowIfStartedBy = clock.GetUtcNow() - Slow;
        var runs = _running.FindAll(turn => turn.Claim.IsUrgent == isUrgent);
        var slowRuns = runs.Count(turn => turn.StartedAt <= slowIfStartedBy);
        return runs.Count - Math.Min(slowRuns, MaxSlowRuns);
    }

    /// <summary>
    /// The runs that have just ended tell how many will end next. Half are used up before more are claimed.
    /// </summary>
    private int RoutineToClaim()
    {
        var recentSince = clock.GetUtcNow() - Ahead;
        while (_recentEnds.TryPeek(out var end) && end < recentSince)
        {
            _recentEnds.Dequeue();
        }

        // Even slow runs may all end at once, which is no sign of speed.
        var ahead = Math.Clamp(_recentEnds.Count - cores, 0, MaxAhead);
        return _waiting.Count > ahead / 2 ? 0 : FreeForRoutine() + ahead - _waiting.Count;
    }
}
