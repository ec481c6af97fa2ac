using System.CommandLine;
using System.Data.Common;
using ReliabilityPipeline.App.Commands.Analysing;
using ReliabilityPipeline.App.Commands.Imports;
using ReliabilityPipeline.App.Commands.Operating;
using ReliabilityPipeline.App.Commands.Reporting;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Commands;

/// <summary>Arguments and a <see cref="Shell"/> enter, one command runs, and an exit code leaves.</summary>
/// <remarks>
/// Each run makes its own commands, so runs share nothing. Bad input, a fault of a file or a database, and cancellation
/// each end in one line on standard error. Any other exception is a bug, and is left to show its stack.
/// </remarks>
internal static class CommandLine
{
    /// <summary>After a signal to stop, a service has this long to finish the work in hand.</summary>
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(25);

    /// <returns>One of the <see cref="ExitCodes"/>.</returns>
    public static async Task<int> RunAsync(string[] arguments, Shell shell, CancellationToken cancellation = default)
    {
        var output = new Output(shell);
        var root = AllCommands(shell);

        // Without this, an argument that starts with @ would be taken for a file of further arguments.
        var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
        var parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, parsing);
        if (parsed.Errors is [var mistake, ..])
        {
            var command = parsed.CommandResult.Command;
            var help = command == root ? "relpipe --help" : $"relpipe {command.Name} --help";
            output.Error($"{mistake.Message} See '{help}'.");
            return ExitCodes.BadInput;
        }

        try
        {
            return await parsed.InvokeAsync(Invocation(shell), cancellation);
        }
        catch (InvalidInputException refused)
        {
            output.Error(refused.Message);
            return ExitCodes.BadInput;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or DbException)
        {
            output.Error(fault.Message);
            return ExitCodes.Failed;
        }
        catch (OperationCanceledException)
        {
            output.Error("cancelled");
            return ExitCodes.Cancelled;
        }
    }

    private static InvocationConfiguration Invocation(Shell shell) =>
        new()
        {
            Output = shell.Screen.Writer,
            Error = shell.Errors,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = shell.TakesSignals ? TimeToStop : null,
        };

    private static RootCommand AllCommands(Shell shell) =>
        new("Turns warranty and diagnostic records into spare-part stock levels. Start with 'relpipe demo'.")
        {
            new DemoCommand(shell),
            new ServeCommand(shell),
            new ImportCommand(shell),
            new ImportsCommand(shell),
            new UndoCommand(shell),
            new FindingsCommand(shell),
            new FitCommand(shell),
            new RegressCommand(shell),
            new LifetimesCommand(shell),
            new ForecastCommand(shell),
            new DegradationCommand(shell),
            new SystemCommand(shell),
            new PlanCommand(shell),
            new OrdersCommand(shell),
            new WarrantyCommand(shell),
            new BacktestCommand(shell),
            new ReportCommand(shell),
            new ExportCommand(shell),
            new MigrateCommand(shell),
            new CopyCommand(shell),
            new RebuildCommand(shell),
        };
}
