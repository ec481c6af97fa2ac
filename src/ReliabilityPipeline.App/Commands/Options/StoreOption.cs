using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Copying;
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

    private UpgradedCopy? _copy;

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
    public static Task<StoreFormat?> FormatOrFailAsync(SqlDialect dialect, CancellationToken cancellation) =>
        PatientlyAsync(dialect, (store, patience) => store.FormatAsync(patience), cancellation);

    /// <inheritdoc cref="FormatOrFailAsync"/>
    public static Task MigrateOrFailAsync(SqlDialect dialect, CancellationToken cancellation) =>
        PatientlyAsync(
            dialect,
            async (store, patience) =>
            {
                await store.MigrateAsync(patience);
                return true;
            },
            cancellation
        );

    public async Task<bool> ExistsAsync(CancellationToken cancellation) =>
        await FormatOrFailAsync(Dialect, cancellation) is not null;

    /// <summary>For a command that only reads. An earlier release's store is left as it is, and read through a copy.</summary>
    public async Task<Store> OpenExistingAsync(CancellationToken cancellation)
    {
        if (_copy is null && await ExistingFormatAsync(cancellation) is { IsNewest: false })
        {
            command.Output.Note(
                "The store is of an earlier release, and is read through a copy; 'relpipe migrate' upgrades it."
            );
            using var original = new Store(Dialect, TimeProvider.System);
            _copy = await UpgradedCopy.OfAsync(original, cancellation);
            command.DisposeAtEnd(_copy);
        }

        return new Store(_copy?.Store.Dialect ?? Dialect, TimeProvider.System);
    }

    /// <summary>For a command that is going to change a store that must exist.</summary>
    public async Task UpgradeExistingAsync(CancellationToken cancellation)
    {
        await ExistingFormatAsync(cancellation);
        await MigrateOrFailAsync(Dialect, cancellation);
        _copy = null;
    }

    /// <summary>
    /// Runs on what <see cref="OpenExistingAsync"/> has opened, and else on the store itself, which it creates or
    /// migrates. With PostgreSQL the configured broker is used too, so that its subscribers get the events.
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

        var dialect = _copy?.Store.Dialect ?? Dialect;
        await MigrateOrFailAsync(dialect, cancellation);

        var broker = dialect.IsShared ? settings.GetConnectionString("RabbitMq") : null;
        var authority = new SettingsAuthority(MayChange: changesSettings || !Dialect.IsShared);
        return await LocalPipeline.OpenAsync(
            command.Shell,
            _copy is null ? settings : WithoutWebhooks(settings),
            dialect,
            broker,
            cancellation,
            services => services.AddSingleton(authority)
        );
    }

    /// <summary>The events of a copy must reach nobody.</summary>
    private static IConfiguration WithoutWebhooks(IConfiguration settings)
    {
        var others = settings
            .AsEnumerable()
            .Where(setting => !setting.Key.StartsWith("Pipeline:Webhooks", StringComparison.OrdinalIgnoreCase));
        return new ConfigurationBuilder().AddInMemoryCollection(others).Build();
    }

    private static async Task<T> PatientlyAsync<T>(
        SqlDialect dialect,
        Func<Store, CancellationToken, Task<T>> ask,
        CancellationToken cancellation
    )
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        string? lastCause = null;
        using var store = new Store(dialect, TimeProvider.System, OnFault);
        try
        {
            return await ask(store, patience.Token);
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

    /// <summary>Refuses a place with no store in it, where an empty result would hide a mistyped name.</summary>
    private async Task<StoreFormat> ExistingFormatAsync(CancellationToken cancellation) =>
        await FormatOrFailAsync(Dialect, cancellation)
        ?? throw new InvalidInputException(
            $"there is no {Dialect.Description}; give --data, or import something first"
        );
}
