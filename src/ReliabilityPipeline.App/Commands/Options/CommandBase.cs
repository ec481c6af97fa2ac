using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>
/// A command whose help ends with examples. Declaring an option gives a function that returns its value while the
/// command runs. The help lists options in the order in which they are declared.
/// </summary>
/// <remarks>
/// Parsed arguments and a shell enter, and an exit code leaves. An instance runs once, and its options have values only
/// then. A command prints through <see cref="Output"/>, and finds every path that the user gives through
/// <see cref="Shell"/>.
/// </remarks>
internal abstract class CommandBase : Command
{
    private readonly List<IDisposable> _kept = [];
    private ParseResult? _parsed;

    protected CommandBase(Shell shell, string name, string description, params string[] examples)
        : base(name, description)
    {
        Shell = shell;
        Output = new Output(shell);
        Options.Add(new HelpOption { Action = new HelpWithExamples(examples, Output), Recursive = false });
        SetAction(
            async (parsed, cancellation) =>
            {
                _parsed = parsed;
                try
                {
                    return await RunAsync(cancellation);
                }
                finally
                {
                    _kept.ForEach(resource => resource.Dispose());
                }
            }
        );
    }

    public Shell Shell { get; }

    public Output Output { get; }

    public void DisposeAtEnd(IDisposable resource) => _kept.Add(resource);

    public Func<T?> Option<T>(string name, string description, string? valueName = null)
    {
        var option = new Option<T>(name) { Description = description, HelpName = valueName };
        Options.Add(option);
        return () => _parsed!.GetValue(option);
    }

    /// <summary>Values separated by commas; null if the option is not given.</summary>
    public Func<T[]?> List<T>(string name, string description)
        where T : IParsable<T>
    {
        var text = Option<string>(name, description, "a,b");
        return () => text() is { } given ? ParseList<T>(name, given) : null;
    }

    protected Func<T> Argument<T>(string name, string description, ArgumentArity arity)
    {
        var argument = new Argument<T>(name) { Description = description, Arity = arity };
        Arguments.Add(argument);
        return () => _parsed!.GetValue(argument)!;
    }

    protected Func<string> FileArgument(string description) =>
        Argument<string>("file", $"{description} '-' is standard input.", ArgumentArity.ExactlyOne);

    protected Func<bool> JsonOption() => Option<bool>("--json", "Print JSON and not tables.");

    protected Func<string?> ReportOption() =>
        Option<string>("--report", "Also write a self-contained HTML report.", "file");

    protected void Print(string headline, IEnumerable<string> remarks, IEnumerable<TextTable> tables)
    {
        Output.Line(headline);
        foreach (var remark in remarks)
        {
            Output.Line(remark);
        }

        foreach (var table in tables)
        {
            Output.Table(table);
        }
    }

    protected async Task WriteReportAsync(string path, HtmlDocument report, CancellationToken cancellation)
    {
        var html = await report.RenderAsync();
        await File.WriteAllTextAsync(Shell.Locate(path), html, cancellation);
        Output.Note($"The report is in {path}");
    }

    /// <returns>One of the <see cref="ExitCodes"/>.</returns>
    protected abstract Task<int> RunAsync(CancellationToken cancellation);

    private static T[] ParseList<T>(string option, string text)
        where T : IParsable<T>
    {
        var values = new List<T>();
        foreach (var item in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (!T.TryParse(item, null, out var value))
            {
                var kind = typeof(T) == typeof(int) ? "whole number" : "number";
                throw new InvalidInputException($"{option}: '{item}' is not a {kind}");
            }

            values.Add(value);
        }

        return [.. values];
    }

    private sealed class HelpWithExamples(string[] examples, Output output) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            output.Line("Examples:");
            foreach (var example in examples)
            {
                output.Line($"  relpipe {example}");
            }

            return ExitCodes.Success;
        }
    }
}
