using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>A process that we started. It is only ever signalled by its id, and ends with us.</summary>
public sealed class Child : IDisposable
{
    // Below the range that the kernel hands to clients, so that a port stays free while its server is down.
    private const int FirstPort = 10_000;
    private const int PortLimit = 32_000;

    /// <summary>Only ends a hang: a killed process goes at once.</summary>
    private static readonly TimeSpan KillPatience = TimeSpan.FromSeconds(10);

    private static readonly ConcurrentDictionary<Child, bool> Living = [];

    /// <summary>A server binds its port some time after it was drawn, so none is handed out twice.</summary>
    private static readonly ConcurrentDictionary<int, bool> DrawnPorts = [];

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _output = [];
    private readonly ConcurrentQueue<string> _errors = [];

    static Child()
    {
        AppDomain.CurrentDomain.ProcessExit += (_, _) => EndAll();

        // SIGTERM ends a process without that event. The handle keeps the registration alive.
        GCHandle.Alloc(PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => EndAll()));
    }

    /// <param name="environment">A null value removes the variable.</param>
    public Child(
        IEnumerable<string> command,
        IEnumerable<(string Name, string? Value)>? environment = null,
        string? folder = null,
        string input = ""
    )
    {
        var start = new ProcessStartInfo(command.First(), command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
            WorkingDirectory = folder ?? Path.GetTempPath(),
        };
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        Living[this] = true;

        _process.OutputDataReceived += (_, line) => _output.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _errors.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();

        if (input != "")
        {
            _process.StandardInput.Write(input);
        }

        _process.StandardInput.Close();
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    public string Output => string.Join('\n', _output).Trim();

    public string Errors => string.Join('\n', _errors).Trim();

    public double ProcessorSeconds
    {
        get
        {
            _process.Refresh();
            return _process.TotalProcessorTime.TotalSeconds;
        }
    }

    /// <summary>The most memory that it has had resident.</summary>
    public double PeakMegabytes
    {
        get
        {
            const string Label = "VmHWM:";
            var status = File.ReadLines($"/proc/{Id}/status");
            var line = status.First(text => text.StartsWith(Label, StringComparison.Ordinal));
            var kilobytes = line[Label.Length..^"kB".Length];
            return double.Parse(kilobytes, CultureInfo.InvariantCulture) / 1024;
        }
    }

    /// <summary>Runs a command that must succeed, and returns what it printed.</summary>
    public static async Task<string> RunAsync(
        IEnumerable<string> command,
        IEnumerable<(string Name, string? Value)>? environment = null,
        string? folder = null
    )
    {
        using var child = new Child(command, environment, folder);
        await child.ExitAsync();
        if (child.ExitCode != 0)
        {
            throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{child.Output}\n{child.Errors}");
        }

        return child.Output;
    }

    /// <summary>A loopback port on which nothing listens.</summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = Random.Shared.Next(FirstPort, PortLimit);
            if (!DrawnPorts.TryAdd(port, true))
            {
                continue;
            }

            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Draw again.
            }
        }
    }

    public async Task<Child> ExitAsync(double seconds = 600)
    {
        await _process.WaitForExitAsync().WaitAsync(TimeSpan.FromSeconds(seconds));
        return this;
    }

    public Task SignalAsync(string signal) => RunAsync(["sh", "-c", $"kill -{signal} {Id}"]);

    /// <summary>kill -9, of the process and all that it started.</summary>
    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(KillPatience);
    }

    public void Dispose()
    {
        if (Living.TryRemove(this, out _))
        {
            Kill();
        }
    }

    private static void EndAll()
    {
        foreach (var child in Living.Keys)
        {
            child.Dispose();
        }
    }
}
