using System.CommandLine;
using System.Data.Common;
using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;

// After a signal to stop, a service has this long to finish the work in hand.
var timeToStop = TimeSpan.FromSeconds(25);

var root = new RootCommand(
    "Turns warranty and diagnostic records into spare-part stock levels. Start with 'relpipe demo'."
)
{
    new DemoCommand(),
    new ServeCommand(),
    new ImportCommand(),
    new ImportsCommand(),
    new UndoCommand(),
    new FindingsCommand(),
    new FitCommand(),
    new RegressCommand(),
    new LifetimesCommand(),
    new ForecastCommand(),
    new DegradationCommand(),
    new SystemCommand(),
    new PlanCommand(),
    new BacktestCommand(),
    new ReportCommand(),
    new ExportCommand(),
    new MigrateCommand(),
    new CopyCommand(),
    new RebuildCommand(),
};

// Without this, an argument that starts with @ would be taken for a file of further arguments.
var parsing = new ParserConfiguration { ResponseFileTokenReplacer = null };
var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, parsing);
if (parsed.Errors is [var mistake, ..])
{
    var command = parsed.CommandResult.Command;
    var help = command == root ? "relpipe --help" : $"relpipe {command.Name} --help";
    Output.Error($"{mistake.Message} See '{help}'.");
    return ExitCodes.BadInput;
}

try
{
    var invocation = new InvocationConfiguration
    {
        EnableDefaultExceptionHandler = false,
        ProcessTerminationTimeout = timeToStop,
    };
    return await parsed.InvokeAsync(invocation);
}
catch (InvalidInputException refused)
{
    Output.Error(refused.Message);
    return ExitCodes.BadInput;
}
catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or DbException)
{
    Output.Error(fault.Message);
    return ExitCodes.Failed;
}
catch (OperationCanceledException)
{
    Output.Error("cancelled");
    return ExitCodes.Cancelled;
}
