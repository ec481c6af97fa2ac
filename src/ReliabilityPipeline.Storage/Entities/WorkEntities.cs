namespace ReliabilityPipeline.Storage.Entities;

/// <summary>
/// One stage's work on one key. It is due while <see cref="Requested"/> is ahead of <see cref="Completed"/>, so any
/// number of requests coalesce.
/// </summary>
/// <remarks>
/// A run answers the requests made before its lease was taken. One that comes during the run keeps
/// <see cref="Requested"/> ahead, so the item runs once more and no request is lost.
/// </remarks>
public sealed class WorkItem
{
    public required string Stage { get; set; }

    public required string Key { get; set; }

    public long Requested { get; set; }

    public long Completed { get; set; }

    /// <summary>The oldest request that no run has taken on.</summary>
    public DateTime? WaitingSince { get; set; }

    public DateTime LastRequestAt { get; set; }

    /// <summary>The key's own records changed, and not just the fleet around it.</summary>
    public bool IsUrgent { get; set; }

    /// <summary>Why a new version is wanted even if nothing has changed.</summary>
    public string? Trigger { get; set; }

    /// <summary>No one may lease it before this: a lease, or a pause after a failure.</summary>
    public DateTime? HeldUntil { get; set; }

    /// <summary>
    /// Rises whenever a lease is taken, completed or given back. A run may commit only under its own lease's value.
    /// </summary>
    public long Fence { get; set; }

    /// <summary>When the passing of time alone makes it due.</summary>
    public DateTime? RevisitAt { get; set; }

    public int Failures { get; set; }

    public string? LastError { get; set; }

    /// <summary>The trace of the newest request, which the run continues.</summary>
    public string? TraceParent { get; set; }
}

/// <summary>A small fact that workers agree on, such as a schedule's last slot.</summary>
public sealed class Setting
{
    public required string Key { get; set; }

    public required string Value { get; set; }
}
