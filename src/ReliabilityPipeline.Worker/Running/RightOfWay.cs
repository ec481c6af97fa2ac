using System.Diagnostics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Worker.Running;

/// <summary>Lets routine fits pause between their steps while urgent work has the cores.</summary>
internal sealed class RightOfWay
{
    private int _urgentRuns;

    public async Task<T> RunAsync<T>(Claim claim, Func<Task<T>> run)
    {
        var weight = claim is { IsUrgent: true, Stage: not Stages.Publish } ? 1 : 0;
        Interlocked.Add(ref _urgentRuns, weight);
        try
        {
            return await run();
        }
        finally
        {
            Interlocked.Add(ref _urgentRuns, -weight);
        }
    }

    /// <summary>
    /// For a fit to report its steps to. It stops pausing once it is <paramref name="patience"/> old, so claims cannot
    /// starve it.
    /// </summary>
    public IProgress<FitProgress> GiveWay(TimeSpan patience, CancellationToken cancellation) =>
        new Pauses(this, patience, cancellation);

    private sealed class Pauses(RightOfWay traffic, TimeSpan patience, CancellationToken cancellation)
        : IProgress<FitProgress>
    {
        private readonly long _started = Stopwatch.GetTimestamp();

        public void Report(FitProgress value)
        {
            while (
                Volatile.Read(ref traffic._urgentRuns) > 0
                && Stopwatch.GetElapsedTime(_started) < patience
                && !cancellation.IsCancellationRequested
            )
            {
                Thread.Sleep(25);
            }
        }
    }
}
