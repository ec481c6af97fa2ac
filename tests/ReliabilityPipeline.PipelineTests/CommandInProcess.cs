using System.IO.Pipelines;
using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.App.Terminal;
using Spectre.Console;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>What a command printed, and how it ended.</summary>
public sealed record CommandResult(int ExitCode, string Output, string Errors);

/// <summary>
/// Runs a command without the seconds that a new process takes to start. Each run has a <see cref="Shell"/> of its own,
/// whose streams are pipes, so any number may run at once.
/// </summary>
public static class CommandInProcess
{
    /// <param name="settings">Each as NAME=value. They are all the variables that the command sees.</param>
    /// <param name="folder">The working folder; by default the repository's root.</param>
    public static async Task<CommandResult> RunAsync(
        string[] arguments,
        IEnumerable<string>? settings = null,
        string input = "",
        string? folder = null
    )
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        var shell = ShellOf(settings ?? [], input, folder ?? Repository.Root, output, errors);

        var exitCode = await CommandLine.RunAsync(arguments, shell, TestContext.Current.CancellationToken);
        return new CommandResult(exitCode, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
    }

    /// <summary>Runs a command that must succeed, with --json.</summary>
    public static async Task<JsonElement> JsonAsync(string[] arguments, IEnumerable<string>? settings = null)
    {
        var result = await RunAsync([.. arguments, "--json"], settings);
        Assert.True(result.ExitCode == 0, $"relpipe {string.Join(' ', arguments)} failed: {result.Errors}");
        return JsonElement.Parse(result.Output);
    }

    /// <summary>For a host that a test builds itself.</summary>
    internal static Shell SilentShell() => ShellOf([], input: "", Repository.Root, Stream.Null, TextWriter.Null);

    internal static Shell ShellOf(
        IEnumerable<string> settings,
        string input,
        string folder,
        Stream output,
        TextWriter errors
    )
    {
        var sharedErrors = TextWriter.Synchronized(errors);
        return new Shell
        {
            OpenInput = () => new MemoryStream(Encoding.UTF8.GetBytes(input)),
            OpenOutput = () => PipeWriter.Create(output).AsStream(leaveOpen: true),
            Screen = new AnsiConsoleOutput(new StreamWriter(output) { AutoFlush = true }),
            Errors = sharedErrors,
            ErrorsGoToTerminal = false,
            Variables = VariablesOf(settings),
            Folder = folder,
            TakesSignals = false,
            AdaptHost = services =>
            {
                services.AddLogging(logging => logging.ClearProviders().AddProvider(new LogLines(sharedErrors)));
                services.AddSingleton<IHostLifetime, LifetimeWithoutSignals>();
            },
        };
    }

    private static IConfiguration VariablesOf(IEnumerable<string> settings)
    {
        var variables = new ConfigurationBuilder().AddInMemoryCollection().Build();
        foreach (var setting in settings)
        {
            var nameAndValue = setting.Split('=', 2);
            variables[nameAndValue[0].Replace("__", ":", StringComparison.Ordinal)] = nameAndValue[1];
        }

        return variables;
    }

    /// <summary>Puts a host's logs among the command's errors, where a process has them.</summary>
    private sealed class LogLines(TextWriter errors) : ILoggerProvider, ILogger
    {
        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => errors.WriteLine($"{logLevel}: {formatter(state, exception)} {exception}");

        public void Dispose() { }
    }

    private sealed class LifetimeWithoutSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
