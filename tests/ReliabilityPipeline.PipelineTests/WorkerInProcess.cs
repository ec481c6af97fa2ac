using System.Collections.Concurrent;
using System.Text;
using ReliabilityPipeline.App.Commands;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>
/// <c>relpipe serve</c> inside the tests' process, which saves the seconds that a new one spends compiling its code.
/// </summary>
/// <remarks>A test of signals, metrics, memory or the form of the log needs a <see cref="WorkerProcess"/>.</remarks>
/// <param name="settings">Each as NAME=value.</param>
public sealed class WorkerInProcess(params string[] settings) : ServedWorker, IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly GrowingText _log = new();
    private Task _serving = Task.CompletedTask;

    public override string Log => _log.ToString();

    protected override bool HasExited => _serving.IsCompleted;

    /// <summary>Starts the worker, once, without waiting for it.</summary>
    public WorkerInProcess Launch()
    {
        var shell = CommandInProcess.ShellOf(settings, input: "", Scratch.Folder, Stream.Null, _log);
        _serving = Task.Run(() => CommandLine.RunAsync(ArgumentsWith(settings), shell, _stop.Token));
        return this;
    }

    /// <summary>As <see cref="Launch"/>, and waits until the worker is ready.</summary>
    public async Task<WorkerInProcess> StartAsync()
    {
        Launch();
        try
        {
            await ReadyAsync();
            return this;
        }
        catch
        {
            // The caller never gets it, and it would run on beside the other tests.
            await _stop.CancelAsync();
            await _serving;
            throw;
        }
    }

    /// <summary>Throws what the worker has thrown, if anything.</summary>
    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await _stop.CancelAsync();
        await _serving;
        Scratch.Dispose();
    }

    /// <summary>May be read while it is written.</summary>
    private sealed class GrowingText : TextWriter
    {
        private readonly ConcurrentQueue<char> _characters = [];

        public override Encoding Encoding => Encoding.Unicode;

        public override void Write(char value) => _characters.Enqueue(value);

        public override string ToString() => new([.. _characters]);
    }
}
