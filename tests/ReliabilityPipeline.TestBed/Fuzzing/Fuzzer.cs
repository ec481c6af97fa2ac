namespace ReliabilityPipeline.TestBed.Fuzzing;

/// <summary>Input that a parser did not cope with.</summary>
/// <param name="Fault">What went wrong and where, which is the same for all inputs that meet one fault.</param>
public sealed record FuzzFinding(int Seed, string Fault, byte[] Input);

/// <param name="Accepted">The cases of which something was read. If few are, the cases do not reach far.</param>
/// <param name="Findings">The first case of each fault.</param>
public sealed record FuzzReport(int Accepted, long MostBytesAllocated, IReadOnlyList<FuzzFinding> Findings);

/// <summary>
/// Gives a parser one spoilt input for each seed. It may accept or refuse, but not crash, hang or balloon.
/// </summary>
public static class Fuzzer
{
    /// <summary>All that one case allocates, freed or not. Its input is seldom over a few kilobytes.</summary>
    public const long AllocationCap = 256L << 20;

    /// <summary>Only ends a hang: a case takes milliseconds.</summary>
    private static readonly TimeSpan TimeCap = TimeSpan.FromSeconds(60);

    public static IReadOnlyCollection<string> Targets => FuzzTargets.All.Keys;

    /// <summary>It ends early after a hang, since that case's thread cannot be stopped.</summary>
    public static async Task<FuzzReport> RunAsync(string target, IEnumerable<int> seeds)
    {
        var accepted = 0;
        var mostAllocated = 0L;
        var findings = new Dictionary<string, FuzzFinding>();
        foreach (var seed in seeds)
        {
            var spoilt = FuzzTargets.All[target](new Mutator(new Random(seed)));
            var running = Task.Run(() => Run(spoilt));
            await ((Task)running.WaitAsync(TimeCap)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var result = running.IsCompleted ? await running : new Result(IsAccepted: false, 0, "it hangs");

            accepted += result.IsAccepted ? 1 : 0;
            mostAllocated = Math.Max(mostAllocated, result.Allocated);
            if (result.Fault is { } fault)
            {
                findings.TryAdd(fault, new FuzzFinding(seed, fault, spoilt.Input));
            }

            if (!running.IsCompleted)
            {
                break;
            }
        }

        return new FuzzReport(accepted, mostAllocated, [.. findings.Values]);
    }

    private static Result Run(FuzzCase spoilt)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            var isAccepted = FuzzTargets.UnlessRefused(spoilt.Read);
            var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            return new Result(
                isAccepted,
                allocated,
                allocated > AllocationCap ? $"it allocates {allocated >> 20} MB" : null
            );
        }
        catch (Exception crash)
        {
            return new Result(IsAccepted: false, GC.GetAllocatedBytesForCurrentThread() - before, Describe(crash));
        }
    }

    /// <summary>By the first two places in our own code that it passed.</summary>
    private static string Describe(Exception crash)
    {
        var frames = crash.GetBaseException().StackTrace!.Split('\n', StringSplitOptions.TrimEntries);
        var ours = frames.Where(frame => frame.StartsWith("at ReliabilityPipeline", StringComparison.Ordinal));
        var places = ours.Take(2).Select(frame => Path.GetFileName(frame.Split(" in ")[^1]));
        return $"{crash.GetType().Name} at {string.Join(", from ", places)}";
    }

    private sealed record Result(bool IsAccepted, long Allocated, string? Fault);
}
