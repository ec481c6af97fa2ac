using System.Runtime.ExceptionServices;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Parallel loops whose results come back in order.</summary>
public static class Workers
{
    public static T[] Map<T>(int count, Func<int, T> work, CancellationToken cancellation, int? threads = null)
    {
        var results = new T[count];
        For(count, i => results[i] = work(i), cancellation, threads);
        return results;
    }

    internal static void For(int count, Action<int> work, CancellationToken cancellation, int? threads = null)
    {
        cancellation.ThrowIfCancellationRequested();
        if (count == 1)
        {
            work(0);
            return;
        }

        var next = -1;
        var options = new ParallelOptions { CancellationToken = cancellation };
        try
        {
            // Items differ widely in cost, so each thread takes one at a time.
            Parallel.For(0, Math.Min(count, threads ?? Environment.ProcessorCount), options, (_, loop) =>
            {
                for (int i; !loop.IsExceptional && (i = Interlocked.Increment(ref next)) < count; )
                {
                    cancellation.ThrowIfCancellationRequested();
                    work(i);
                }
            });
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }
}
