using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Worker.Committing;

/// <summary>Lets routine runs that end close together share a transaction. An urgent run commits at once.</summary>
internal sealed class GroupCommit(StageResultWriter writer)
{
    /// <summary>Several small runs end in this time, and no one is waiting for any one of them.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(200);

    private readonly Lock _lock = new();
    private RunGroup? _open;

    /// <summary>False if the run's lease was lost.</summary>
    public async Task<bool> CommitAsync(FinishedRun run, bool moreAreComing, CancellationToken stopping)
    {
        if (run.Lease.IsUrgent)
        {
            return await CommitAloneAsync(run, stopping);
        }

        var group = Join(run, stopping);
        if (!moreAreComing)
        {
            group.IsFull.TrySetResult();
        }

        try
        {
            var committed = await group.Committed!;
            return committed.Contains(run.Lease);
        }
        catch (Exception) when (group.Runs.Count > 1 && !stopping.IsCancellationRequested)
        {
            // A result that cannot be saved must fail alone.
            return await CommitAloneAsync(run, stopping);
        }
    }

    private async Task<bool> CommitAloneAsync(FinishedRun run, CancellationToken stopping)
    {
        var committed = await writer.CommitAsync([run], stopping);
        return committed.Count > 0;
    }

    private RunGroup Join(FinishedRun run, CancellationToken stopping)
    {
        lock (_lock)
        {
            _open ??= new RunGroup();
            var group = _open;
            group.Runs.Add(run);
            group.Committed ??= CommitWhenFullAsync(group, stopping);
            return group;
        }
    }

    private async Task<HashSet<Lease>> CommitWhenFullAsync(RunGroup group, CancellationToken stopping)
    {
        var wait = group.IsFull.Task.WaitAsync(LongestWait, stopping);
        await wait.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        lock (_lock)
        {
            _open = null;
        }

        return await writer.CommitAsync(group.Runs, stopping);
    }

    /// <summary>The runs of one transaction.</summary>
    private sealed class RunGroup
    {
        public List<FinishedRun> Runs { get; } = [];

        public TaskCompletionSource IsFull { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Task<HashSet<Lease>>? Committed { get; set; }
    }
}
