using ReliabilityPipeline.Files.Input;
using Spectre.Console;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>What a command is given by whoever starts it: the standard streams, the variables and a folder.</summary>
/// <remarks>
/// Bytes, variables and paths enter a command through its shell, and all that it prints leaves through it. Only
/// <see cref="OfProcess"/> names the process's own, so commands with shells of their own can run side by side.
/// </remarks>
internal sealed class Shell
{
    public required Func<Stream> OpenInput { get; init; }

    /// <summary>Standard output as bytes, for JSON and exports, which are UTF-8 whatever the terminal's is.</summary>
    public required Func<Stream> OpenOutput { get; init; }

    /// <summary>Standard output as text. It knows whether it is a terminal, and its width if so.</summary>
    public required IAnsiConsoleOutput Screen { get; init; }

    public required TextWriter Errors { get; init; }

    public required bool ErrorsGoToTerminal { get; init; }

    /// <summary>The environment variables, with <c>:</c> in place of each <c>__</c> in their names.</summary>
    public required IConfiguration Variables { get; init; }

    /// <summary>Where relative paths start. Empty for the process's working folder.</summary>
    public required string Folder { get; init; }

    /// <summary>Whether Ctrl+C and SIGTERM are meant for this command.</summary>
    public required bool TakesSignals { get; init; }

    /// <summary>
    /// Has the last word on the services of any host that the command builds. A host logs to the process's console and
    /// takes its signals, unless this replaces its loggers and its lifetime.
    /// </summary>
    public Action<IServiceCollection>? AdaptHost { get; init; }

    public static Shell OfProcess() =>
        new()
        {
            OpenInput = Console.OpenStandardInput,
            OpenOutput = Console.OpenStandardOutput,
            Screen = new AnsiConsoleOutput(Console.Out),
            Errors = Console.Error,
            ErrorsGoToTerminal = !Console.IsErrorRedirected,
            Variables = new ConfigurationBuilder().AddEnvironmentVariables().Build(),
            Folder = "",
            TakesSignals = true,
        };

    /// <summary>Where a path that the user gave leads. Messages keep to the path as it was given.</summary>
    public string Locate(string path) => Path.Combine(Folder, path);

    /// <summary>Opens a path, or standard input for <c>-</c>.</summary>
    public InputFile Open(string path, ReadOptions? options = null) =>
        path == "-" ? InputFile.Open("standard input", OpenInput, options) : InputFile.Open(path, options, Folder);
}
