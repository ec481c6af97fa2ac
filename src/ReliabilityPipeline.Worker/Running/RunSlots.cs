using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>A leased run's place on a worker: it waits for a core, or has one.</summary>
internal sealed class RunSlot(Lease lease)
{
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Lease Lease => lease;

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

    /// <summary>About this much routine work is leased ahead: too little to keep any from another worker.</summary>
    private static readonly TimeSpan Ahead = TimeSpan.FromMilliseconds(250);

    private readonly Lock _lock = new();
    private readonly List<RunSlot> _running = [];
    private readonly List<RunSlot> _waiting = [];
    private readonly Queue<DateTimeOffset> _recentEnds = new();

    /// <summary>Whether the last look at the queue left work in it. If not, a free core is no reason to look again.</summary>
    public bool HasBacklog { get; set; } = true;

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

    /// <summary>How many items the worker should lease.</summary>
    public int RoomFor(bool isUrgent)
    {
        lock (_lock)
        {
            return isUrgent ? FreeForUrgent() : RoutineToTake();
        }
    }

    /// <summary>Only routine work is leased ahead, so only it may have to wait. Publishing needs no core.</summary>
    public RunSlot Join(Lease lease)
    {
        var slot = new RunSlot(lease);
        lock (_lock)
        {
            if (lease.Stage == Stages.Publish)
            {
                slot.Start(clock.GetUtcNow());
            }
            else if (lease.IsUrgent)
            {
                Start(slot);
            }
            else
            {
                _waiting.Add(slot);
                StartWhatFits();
            }
        }

        return slot;
    }

    /// <summary>Ends a run or a wait, and wakes the worker if it should lease more.</summary>
    public void Leave(RunSlot slot)
    {
        lock (_lock)
        {
            _waiting.Remove(slot);
            if (_running.Remove(slot) && !slot.Lease.IsUrgent)
            {
                _recentEnds.Enqueue(clock.GetUtcNow());
            }

            StartWhatFits();
            if (HasBacklog && RoutineToTake() > 0)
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

    private void Start(RunSlot slot)
    {
        _running.Add(slot);
        slot.Start(clock.GetUtcNow());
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
        var runs = _running.FindAll(slot => slot.Lease.IsUrgent == isUrgent);
        var slowRuns = runs.Count(slot => slot.StartedAt <= slowIfStartedBy);
        return runs.Count - Math.Min(slowRuns, MaxSlowRuns);
    }

    /// <summary>
    /// The runs that have just ended tell how many will end next. Half are used up before more are leased.
    /// </summary>
    private int RoutineToTake()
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
