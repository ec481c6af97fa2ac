using System.Diagnostics;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>Waits for something that another process or thread does.</summary>
public static class Wait
{
    /// <summary>Only ends a hang; it measures nothing.</summary>
    internal const double PatienceSeconds = 240;

    /// <summary>
    /// Polls until the condition holds. An exception from the condition means "not yet", except for an
    /// <see cref="InvalidOperationException"/>, which means "never".
    /// </summary>
    public static async Task UntilAsync(
        string what,
        Func<Task<bool>> condition,
        double seconds = PatienceSeconds,
        int everyMilliseconds = 100
    )
    {
        var clock = Stopwatch.StartNew();
        Exception? lastFailure = null;
        while (clock.Elapsed.TotalSeconds < seconds)
        {
            try
            {
                if (await condition())
                {
                    return;
                }
            }
            catch (Exception notYet) when (notYet is not InvalidOperationException)
            {
                lastFailure = notYet;
            }

            await Task.Delay(everyMilliseconds);
        }

        throw new TimeoutException($"Gave up waiting for {what}.", lastFailure);
    }

    public static Task UntilAsync(string what, Func<bool> condition, double seconds = PatienceSeconds) =>
        UntilAsync(what, () => Task.FromResult(condition()), seconds);
}
