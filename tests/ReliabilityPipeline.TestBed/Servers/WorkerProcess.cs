using System.Globalization;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>A worker in a process of its own. It can be killed and started again.</summary>
public sealed class WorkerProcess(params string[] settings) : ServedWorker, IDisposable
{
    private Child? _child;

    /// <summary>One that lives for seconds and shares its cores should neither recompile its code nor spin.</summary>
    public static string[] ShortLived { get; } =
    ["DOTNET_TC_CallCounting=0", "DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0"];

    /// <summary>An installed relpipe, in place of the one that was built with the tests.</summary>
    public string? Executable { get; init; }

    public Child Process => _child ?? throw new InvalidOperationException("The worker has not been started.");

    public override string Log => Process.Errors;

    protected override bool HasExited => Process.HasExited;

    /// <summary>Starts the process without waiting for it. One that is running is killed first.</summary>
    public WorkerProcess Launch()
    {
        _child?.Dispose();
        _child = Relpipe.Start(ArgumentsWith(settings), settings, executable: Executable);
        return this;
    }

    /// <summary>As <see cref="Launch"/>, and waits until the worker is ready.</summary>
    public async Task<WorkerProcess> StartAsync()
    {
        Launch();
        await ReadyAsync();
        return this;
    }

    /// <summary>Metrics belong to a process, so only a worker that has its own can be asked for them.</summary>
    public Task<string> MetricsAsync() => Http.GetStringAsync("/metrics");

    /// <summary>The value of a metric that has one series.</summary>
    public async Task<double> MetricAsync(string name)
    {
        var metrics = await MetricsAsync();
        var line = metrics.Split('\n').First(text => text.StartsWith($"{name}{{", StringComparison.Ordinal));
        var valueAndTime = line[(line.LastIndexOf('}') + 1)..].Trim().Split(' ');
        return double.Parse(valueAndTime[0], CultureInfo.InvariantCulture);
    }

    public void Dispose()
    {
        _child?.Dispose();
        Http.Dispose();
        Scratch.Dispose();
    }
}
