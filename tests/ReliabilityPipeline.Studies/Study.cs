namespace ReliabilityPipeline.Studies;

/// <summary>A study that the command line can name.</summary>
/// <param name="DefaultSize">How many fleets, samples or rows, unless the command line says.</param>
/// <param name="RunAsync">Takes the size, and the setting or an empty string.</param>
internal sealed record Study(int DefaultSize, Func<int, string, Task> RunAsync)
{
    public static Study Sync(int defaultSize, Action<int, string> run) =>
        new(defaultSize, (size, setting) => Task.Run(() => run(size, setting)));

    public static Study Sync(int defaultSize, Action<int> run) => Sync(defaultSize, (size, _) => run(size));

    public static Study Async(int defaultSize, Func<int, string, Task> run) => new(defaultSize, run);

    public static Study Async(int defaultSize, Func<int, Task> run) => new(defaultSize, (size, _) => run(size));
}
