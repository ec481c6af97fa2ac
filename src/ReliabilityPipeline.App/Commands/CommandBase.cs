using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ReliabilityPipeline.App.Terminal;

namespace ReliabilityPipeline.App.Commands;

/// <summary>A command whose help ends with examples.</summary>
internal abstract class CommandBase : Command
{
    private ParseResult? _parsed;

    protected CommandBase(string name, string description, params string[] examples)
        : base(name, description)
    {
        Options.Add(new HelpOption { Action = new HelpWithExamples(examples), Recursive = false });
        SetAction(
            (parsed, cancellation) =>
            {
                _parsed = parsed;
                return RunAsync(cancellation);
            }
        );
    }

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
        return () =>
            text()
                ?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(item =>
                    T.TryParse(item, null, out var value)
                        ? value
                        : throw new InvalidInputException(
                            $"{name}: '{item}' is not a {(typeof(T) == typeof(int) ? "whole " : "")}number"
                        )
                )
                .ToArray();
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

    protected static void Print(string headline, IEnumerable<string> remarks, IEnumerable<TextTable> tables)
    {
        foreach (var line in remarks.Prepend(headline))
        {
            Output.Line(line);
        }

        foreach (var table in tables)
        {
            Output.Table(table);
        }
    }

    protected abstract Task<int> RunAsync(CancellationToken cancellation);

    private sealed class HelpWithExamples(string[] examples) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            Output.Line("Examples:");
            foreach (var example in examples)
            {
                Output.Line($"  relpipe {example}");
            }

            return 0;
        }
    }
}
