using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Publishing;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Running;
using ReliabilityPipeline.Worker.Scheduling;

namespace ReliabilityPipeline.Worker;

public static class PipelineServices
{
    public static IServiceCollection AddPipeline(
        this IServiceCollection services,
        PipelineOptions options,
        SqlDialect dialect,
        string? brokerAddress
    )
    {
        // Fits keep several threads busy for seconds; leases and requests must not queue behind them.
        ThreadPool.SetMinThreads(Math.Max(32, 8 * Environment.ProcessorCount), 1);
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(options);
        services.AddSingleton(provider =>
        {
            var outage = new OutageLog(provider.GetRequiredService<ILogger<Store>>());
            return new Store(dialect, provider.GetRequiredService<TimeProvider>(), outage.Retrying);
        });
        services.AddSingleton(provider => new FleetReader(provider.GetRequiredService<Store>(), options.History));
        services
            .AddSingleton<WorkClaims>()
            .AddSingleton<RecordWriter>()
            .AddSingleton<StatusReader>()
            .AddSingleton<Telemetry>()
            .AddSingleton<Outbox>()
            .AddSingleton<AlertBook>()
            .AddSingleton<AlertActions>()
            .AddSingleton<KnowledgeReader>()
            .AddSingleton<Recomputation>()
            .AddSingleton<RejectReplay>()
            .AddSingleton<Retention>();

        // Services stop in reverse order: the bus first, so that messages in hand are still stored.
        services.AddSingleton<Ingestor>().AddHostedService(provider => provider.GetRequiredService<Ingestor>());
        services.AddBus(options, brokerAddress);
        services.AddSingleton<WakeUps>().AddHostedService<WakeUpSender>();
        services
            .AddSingleton<IStage, RefitStage>()
            .AddSingleton<IStage, WearStage>()
            .AddSingleton<IStage, DriftStage>()
            .AddSingleton<IStage, ForecastStage>()
            .AddSingleton<IStage, SystemsStage>()
            .AddSingleton<IStage, MonitorStage>()
            .AddSingleton<IStage, PublishStage>();
        services.AddSingleton<RightOfWay>().AddSingleton<StageExecutor>().AddHostedService<StageRunner>();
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
    /// Migrates the store, and marks everything due if the settings that results depend on have changed. Call it before
    /// the host starts.
    /// </summary>
    public static async Task PreparePipelineAsync(this IServiceProvider services, CancellationToken cancellation)
    {
        await services.GetRequiredService<Store>().MigrateAsync(cancellation);
        await services.GetRequiredService<Recomputation>().AdoptSettingsAsync(cancellation);
    }
}
