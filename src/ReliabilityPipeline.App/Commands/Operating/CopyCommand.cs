using System.CommandLine;
using ReliabilityPipeline.App.Commands.Options;
using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Copying;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.App.Commands.Operating;

/// <summary>Copies a whole store into an empty one.</summary>
internal sealed class CopyCommand : CommandBase
{
    private const string Postgres = "postgres";

    private readonly Func<string> _from;
    private readonly Func<string> _to;
    private readonly Func<bool> _json;

    public CopyCommand(Shell shell)
        : base(
            shell,
            "copy",
            "Copies a whole store into an empty one: a backup, a restore, or a move to PostgreSQL. "
                + "The source may be in use.",
            "copy postgres ./backup",
            "copy ./relpipe-data postgres",
            "copy ./relpipe-data ./backup"
        )
    {
        _from = Argument<string>(
            "from",
            $"A data folder, or '{Postgres}' for the database in ConnectionStrings__Postgres.",
            ArgumentArity.ExactlyOne
        );
        _to = Argument<string>("to", "The same.", ArgumentArity.ExactlyOne);
        _json = JsonOption();
    }

    protected override async Task<int> RunAsync(CancellationToken cancellation)
    {
        var from = Dialect(_from());
        var to = Dialect(_to());

        InvalidInputException.ThrowUnless(from.Description != to.Description, "the two stores are the same");

        var format = await StoreOption.FormatOrFailAsync(from, cancellation);
        InvalidInputException.ThrowUnless(format is not null, $"there is no {from.Description}");

        // The copy itself would wait for ever for a target that does not answer.
        await StoreOption.FormatOrFailAsync(to, cancellation);
        using var source = new Store(from, TimeProvider.System);
        using var target = new Store(to, TimeProvider.System);
        var records = await StoreCopy.RunAsync(source, target, cancellation);

        if (_json())
        {
            Output.Json(new { Records = records });
        }
        else
        {
            Output.Line($"Copied {records} records, with their results, to the {to.Description}.");
        }

        return ExitCodes.Success;
    }

    private SqlDialect Dialect(string name)
    {
        if (name != Postgres)
        {
            return SqlDialect.Sqlite(Shell.Locate(name));
        }

        var connection = Settings.Load(Shell).GetConnectionString("Postgres");
        return SqlDialect.Postgres(connection ?? throw new InvalidInputException("set ConnectionStrings__Postgres"));
    }
}
