using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Terminal;

namespace ReliabilityPipeline.App.Commands.Operating;

/// <summary>Creates a store or brings it up to date.</summary>
internal sealed class MigrateCommand : CommandBase
{
    private readonly StoreOption _store;
    private readonly Func<bool> _json;

    public MigrateCommand(Shell shell)
        : base(
            shell,
            "migrate",
            "Creates the store or brings it up to date. Workers also do this as they start.",
            "migrate",
            "migrate --data ./relpipe-data"
        )
    {
        _store = new StoreOption(this);
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var dialect = _store.Dialect;
        await StoreOption.MigrateOrFailAsync(dialect, cancellation);
        if (_json())
        {
            Output.Json(new { Store = dialect.Description, UpToDate = true });
        }
        else
        {
            Output.Line($"The {dialect.Description} is up to date.");
        }

        return ExitCodes.Success;
    }
}
