using System.CommandLine;
using System.Data.Common;
using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.App.Terminal;

var root = new RootCommand(
    "Turns warranty and diagnostic records into spare-part stock levels. Start with 'relpipe demo'."
)
{
    new DemoCommand(),
    new ServeCommand(),
    new ImportCommand(),
    new FitCommand(),
    new LifetimesCommand(),
    new ForecastCommand(),
    new DegradationCommand(),
    new SystemCommand(),
    new BacktestCommand(),
    new ReportCommand(),
    new ExportCommand(),
    new MigrateCommand(),
    new CopyCommand(),
    new RebuildCommand(),
};
var parsed = root.Parse(
    args.Length == 0 ? ["--help"] : args,
    new ParserConfiguration { ResponseFileTokenReplacer = null }
);
try
{
    if (parsed.Errors is [var mistake, ..])
    {
        throw new InvalidInputException(
            $"{mistake.Message} See 'relpipe {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help'."
        );
    }

    return await parsed.InvokeAsync(
        new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(25),
        }
    );
}
catch (Exception refused)
    when (refused is InvalidInputException or IOException or UnauthorizedAccessException or DbException)
{
    Output.Error(refused.Message);
    return refused is InvalidInputException ? ExitCodes.BadInput : ExitCodes.Failed;
}
catch (OperationCanceledException)
{
    Output.Error("cancelled");
    return ExitCodes.Cancelled;
}
