using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Snapshots;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Cleaning;
using ReliabilityPipeline.Worker.Committing;
using ReliabilityPipeline.Worker.Consuming;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Monitoring;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Ordering;
using ReliabilityPipeline.Worker.Publishing;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Running;
using ReliabilityPipeline.Worker.Scheduling;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Status;
using ReliabilityPipeline.Worker.Surveying;
using ReliabilityPipeline.Worker.Systems;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Hosting;

/// <summary>Puts the pipeline's parts together in a host.</summary>
/// <remarks>
/// The settings, a database and perhaps a broker's address enter, and the services that the worker's roles need leave.
/// </remarks>
public static class PipelineServices
{
    // Fits keep several threads busy for seconds; leases and requests must not queue behind them.
    private const int FewestThreads = 32;
    private const int ThreadsPerCore = 8;

    public static IServiceCollection AddPipeline(
        this IServiceCollection services,
        PipelineOptions options,
        SqlDialect dialect,
        string? brokerAddress
    )
    {
        var threads = Math.Max(FewestThreads, ThreadsPerCore * Environment.ProcessorCount);
        ThreadPool.SetMinThreads(threads, completionPortThreads: 1);

        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(options);
        AddStore(services, options, dialect);
        AddSharedServices(services);

        // Services stop in reverse order: the bus first, so that messages in hand are still stored.
        services.AddSingleton<Ingestor>();
        services.AddHostedService(provider => provider.GetRequiredService<Ingestor>());
        AddBus(services, options, brokerAddress);
        services.AddSingleton<WakeUps>();
        AddDestinations(services, hasBroker: !string.IsNullOrEmpty(brokerAddress));
        AddStages(services);
        if (options.HasRole("schedule"))
        {
            services.AddHostedService<Scheduler>();
        }

        services.AddHealthChecks().AddCheck<StoreHealthCheck>("store");
        return services;
    }

    /// <summary>PostgreSQL when its connection string is set, and otherwise a SQLite file in the folder.</summary>
    public static SqlDialect DialectFrom(IConfiguration configuration, string dataFolder) =>
        configuration.GetConnectionString("Postgres") is { Length: > 0 } postgres
            ? SqlDialect.Postgres(postgres)
            : SqlDialect.Sqlite(dataFolder);

    /// <summary>
    /// Migrates the store, agrees the settings and the destinations with it, and marks everything due if the settings
    /// that results depend on have changed. Call it before the host starts.
    /// </summary>
    public static async Task PreparePipelineAsync(this IServiceProvider services, CancellationToken cancellation)
    {
        await services.GetRequiredService<Store>().MigrateAsync(cancellation);
        if (services.GetService<BrokerOwnership>() is { } ownership)
        {
            await ownership.ClaimIfAnsweringAsync(cancellation);
        }

        await services.GetRequiredService<StoredSettings>().AgreeAsync(cancellation);
        await services.GetRequiredService<DestinationKeeper>().DeclareAsync(cancellation);
        await services.GetRequiredService<Recomputation>().AdoptSettingsAsync(cancellation);
    }

    private static void AddStore(IServiceCollection services, PipelineOptions options, SqlDialect dialect)
    {
        services.AddSingleton(provider =>
        {
            var outage = new OutageLog(provider.GetRequiredService<ILogger<Store>>());
            return new Store(dialect, provider.GetRequiredService<TimeProvider>(), outage.Retrying)
            {
                RecordsPerCleaning = options.RecordsPerCleaning,
            };
        });
        services.AddSingleton(provider => new FleetReader(provider.GetRequiredService<Store>(), options.History));
        services.AddSingleton<VehicleSearch>();
        services.AddSingleton<Leases>();
        services.AddSingleton<RecordWriter>();
        services.AddSingleton<ImportWriter>();
        services.AddSingleton<ImportUndo>();
    }

    private static void AddSharedServices(IServiceCollection services)
    {
        services.AddSingleton<StatusReader>();
        services.AddSingleton<Telemetry>();
        services.AddSingleton<Outbox>();
        services.AddSingleton<AlertWriter>();
        services.AddSingleton<AlertActions>();
        services.AddSingleton<StoredModelsReader>();
        services.AddSingleton<WarrantyReader>();
        services.AddSingleton<VehicleReader>();
        services.AddSingleton<Recomputation>();
        services.AddSingleton(new SettingsAuthority(MayChange: true));
        services.AddSingleton<StoredSettings>();
        services.AddSingleton<StoredMappings>();
        services.AddSingleton<RejectReplay>();
        services.AddSingleton<Importer>();
        services.AddSingleton<PlanPlacer>();
        services.AddSingleton<Retention>();
    }

    /// <summary>Adds nothing without a broker: a worker on its own has nobody to wake or to publish to.</summary>
    private static void AddBus(IServiceCollection services, PipelineOptions options, string? brokerAddress)
    {
        if (BrokerConnection.Parse(brokerAddress, options.BrokerCaFile) is not { } broker)
        {
            return;
        }

        services.AddSingleton(broker);
        services.AddSingleton<BrokerOwnership>();
        services.AddSingleton<BusLinks>();
        services.AddSingleton<IntakeProgress>();
        services.AddSingleton<RecordsFilter>();
        services.AddSingleton<ConsumedQueues>();

        services.AddRabbitMqBus(rabbit => broker.Configure(rabbit, "relpipe publisher"));
        services.AddHostedService<WakeUpSender>();
        services.AddHostedService<ConsumerKeeper>();
    }

    private static void AddDestinations(IServiceCollection services, bool hasBroker)
    {
        services.AddSingleton<Destinations>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<DestinationKeeper>(provider, hasBroker));
        services.AddHostedService(provider => provider.GetRequiredService<DestinationKeeper>());
    }

    private static void AddStages(IServiceCollection services)
    {
        services.AddSingleton<StageInputs>();
        services.AddSingleton<HeavyParts>();
        services.AddSingleton<ComponentSurveyor>();
        services.AddSingleton<IStage, CleanStage>();
        services.AddSingleton<IStage, SurveyStage>();
        services.AddSingleton<IStage, RefitStage>();
        services.AddSingleton<IStage, ForecastStage>();
        services.AddSingleton<IStage, AimStage>();
        services.AddSingleton<IStage, SystemsStage>();
        services.AddSingleton<IStage, MonitorStage>();
        services.AddSingleton<IStage, PublishStage>();

        services.AddSingleton(provider =>
            ActivatorUtilities.CreateInstance<RunSlots>(provider, Environment.ProcessorCount)
        );
        services.AddSingleton<StageResultWriter>();
        services.AddSingleton<GroupCommit>();
        services.AddSingleton<StageExecutor>();
        services.AddHostedService<StageRunner>();
    }
}
