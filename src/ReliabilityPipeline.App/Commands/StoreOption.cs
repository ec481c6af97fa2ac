using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Hosting;

namespace ReliabilityPipeline.App.Commands;

/// <summary>
/// Which store a command works on: the folder given, else PostgreSQL if it is configured, else the default folder.
/// </summary>
internal sealed class StoreOption(CommandBase command)
{
    public const string DefaultFolder = "relpipe-data";

    /// <summary>A command is not a service: it gives up on a database that does not answer.</summary>
    private static readonly TimeSpan PatienceAfterFault = TimeSpan.FromSeconds(15);

    public Func<string?> Folder { get; } =
        command.Option<string>(
            "--data",
            "The folder of the embedded store. "
                + $"By default PostgreSQL if ConnectionStrings__Postgres is set, and else ./{DefaultFolder}.",
            "folder"
        );

    public SqlDialect Dialect =>
        Folder() is { } folder
            ? SqlDialect.Sqlite(folder)
            : PipelineServices.DialectFrom(Settings.Load(), DefaultFolder);

    /// <exception cref="IOException">The database does not answer.</exception>
    public static async Task MigrateOrFailAsync(SqlDialect dialect, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        string? lastCause = null;
        using var store = new Store(dialect, TimeProvider.System, OnFault);
        try
        {
            await store.MigrateAsync(patience.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new IOException($"the {dialect.Description} does not answer: {lastCause}");
        }

        void OnFault(Exception fault)
        {
            if (lastCause is null)
            {
                patience.CancelAfter(PatienceAfterFault);
            }

            lastCause = fault.GetBaseException().Message;
        }
    }

    /// <summary>Refuses a folder with no store in it, where an empty result would hide a mistyped path.</summary>
    public async Task<Store> OpenExistingAsync(CancellationToken cancellation)
    {
        var dialect = Dialect;
        InvalidInputException.ThrowUnless(
            !dialect.IsMissing,
            $"there is no {dialect.Description}; give --data, or import something first"
        );
        await MigrateOrFailAsync(dialect, cancellation);
        return new Store(dialect, TimeProvider.System);
    }
}
