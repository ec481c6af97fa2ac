using System.Runtime.ExceptionServices;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Parallel loops whose results come back in order.</summary>
public static class Workers
{
    /// <summary>
    /// The result of the work for each index. If the work throws, the loop stops and one such exception is rethrown,
    /// unwrapped.
    /// </summary>
    /// <param name="count">The number of items; indices run from 0.</param>
    /// <param name="work">Called once for each index, from several threads at once.</param>
    /// <param name="cancellation">Checked before each item.</param>
    /// <param name="threads">The most threads to use; one for each processor when null.</param>
    /// <exception cref="OperationCanceledException">The loop was cancelled.</exception>
    public static T[] Map<T>(int count, Func<int, T> work, CancellationToken cancellation, int? threads = null)
    {
        var results = new T[count];
        For(count, Store, cancellation, threads);
        return results;

        void Store(int index) => results[index] = work(index);
    }

    /// <summary>Two results that do not depend on each other, worked out side by side if that is worth a thread.</summary>
    internal static (TFirst, TSecond) Both<TFirst, TSecond>(
        Func<TFirst> first,
        Func<TSecond> second,
        bool isLong,
        CancellationToken cancellation
    )
    {
        (TFirst First, TSecond Second) results = default;
        Action[] steps = [() => results.First = first(), () => results.Second = second()];
        if (isLong)
        {
            For(steps.Length, step => steps[step](), cancellation);
        }
        else
        {
            Array.ForEach(steps, step => step());
        }

        return results;
    }

    /// <summary>As <see cref="Map"/>, for work without a result.</summary>
    internal static void For(int count, Action<int> work, CancellationToken cancellation, int? threads = null)
    {
        cancellation.ThrowIfCancellationRequested();
        if (count == 1)
        {
            work(0);
            return;
        }

        var lastTaken = -1;
        var threadCount = Math.Min(count, threads ?? Environment.ProcessorCount);
        var options = new ParallelOptions { CancellationToken = cancellation };
        try
        {
            Parallel.For(0, threadCount, options, (_, loop) => TakeItems(loop));
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }

        // Items differ widely in cost, so each thread takes one at a time.
        void TakeItems(ParallelLoopState loop)
        {
            while (!loop.IsExceptional)
            {
                var index = Interlocked.Increment(ref lastTaken);
                if (index >= count)
                {
                    return;
                }

                cancellation.ThrowIfCancellationRequested();
                work(index);
            }
        }
    }
}
