using System.Diagnostics;
using System.Globalization;

namespace ReliabilityPipeline.TestBed.Servers;

public static class Wait
{
    internal static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>Polls until the condition holds. The limit only ends a hang; it measures nothing.</summary>
    public static async Task UntilAsync(
        string what,
        Func<Task<bool>> condition,
        double seconds = 240,
        int everyMilliseconds = 100
    )
    {
        var (clock, last) = (Stopwatch.StartNew(), default(Exception));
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
                last = notYet;
            }

            await Task.Delay(everyMilliseconds);
        }

        throw new TimeoutException($"Gave up waiting for {what}.", last);
    }

    public static Task UntilAsync(string what, Func<bool> condition, double seconds = 240) =>
        UntilAsync(what, () => Task.FromResult(condition()), seconds);
}

/// <summary>A folder that is deleted afterwards.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("relpipe-test-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
