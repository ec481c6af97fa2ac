using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Hosting;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Commands.Options;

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
            ? SqlDialect.Sqlite(command.Shell.Locate(folder))
            : PipelineServices.DialectFrom(Settings.Load(command.Shell), command.Shell.Locate(DefaultFolder));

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

    /// <summary>
    /// A folder is always embedded. Otherwise the configured broker is used too, so that its subscribers get the
    /// events.
    /// </summary>
    /// <param name="changesSettings">
    /// Otherwise a shared store keeps its settings, so that a variable left in someone's shell cannot change the
    /// results of a service.
    /// </param>
    public async Task<LocalPipeline> OpenPipelineAsync(CancellationToken cancellation, bool changesSettings = false)
    {
        var settings = Settings.Load(
            command.Shell,
            ("Pipeline:Roles", "refit,forecast,alert"),
            ("Pipeline:BackfillHoldSeconds", "0"),
            ("Pipeline:QuietSeconds", "0")
        );
        var dialect = Dialect;
        await MigrateOrFailAsync(dialect, cancellation);

        var broker = Folder() is null ? settings.GetConnectionString("RabbitMq") : null;
        var authority = new SettingsAuthority(MayChange: changesSettings || !dialect.IsShared);
        return await LocalPipeline.OpenAsync(command.Shell, settings, dialect, broker, cancellation, services =>
            services.AddSingleton(authority)
        );
    }
}
