using System.Reflection;
using System.Text;
using ReliabilityPipeline.App.Terminal;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>What a command printed, and how it ended.</summary>
public sealed record CommandResult(int ExitCode, string Output, string Errors);

/// <summary>
/// Runs a command without the seconds that a new process takes to start. It borrows the console and the environment, so
/// the tests that use it form a collection which runs alone.
/// </summary>
[CollectionDefinition(nameof(CommandInProcess), DisableParallelization = true)]
public sealed class CommandInProcess
{
    /// <param name="arguments">They must ask for JSON.</param>
    /// <param name="settings">Each as NAME=value.</param>
    public static CommandResult Run(string[] arguments, params string[] settings)
    {
        var variables = settings
            .Select(setting => setting.Split('=', 2))
            .ToDictionary(sides => sides[0], string? (sides) => sides[1]);
        var usualVariables = variables.Keys.ToDictionary(name => name, Environment.GetEnvironmentVariable);
        var usualErrors = Console.Error;
        var usualOutput = Output.OpenJsonOutput;
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        try
        {
            Set(variables);
            Console.SetError(errors);
            Output.OpenJsonOutput = () => output;

            var main = typeof(Output).Assembly.EntryPoint!;
            var exitCode = (int)main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [arguments], null)!;
            return new CommandResult(exitCode, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
        }
        finally
        {
            Set(usualVariables);
            Console.SetError(usualErrors);
            Output.OpenJsonOutput = usualOutput;
        }
    }

    private static void Set(Dictionary<string, string?> variables)
    {
        foreach (var (name, value) in variables)
        {
            Environment.SetEnvironmentVariable(name, value);
        }
    }
}
