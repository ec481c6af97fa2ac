using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>Shows the broker's state in a service's status, readiness and metrics.</summary>
public sealed class BrokerMonitoring : IHealthCheck
{
    private readonly BrokerVerdict _verdict;

    private BrokerMonitoring(BrokerVerdict verdict, IMeterFactory meters)
    {
        _verdict = verdict;

        // These never wait for the database, so they have values when the other gauges have none.
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge("relpipe.broker.up", Up, unit: null, "1 while this worker can use the broker.");
        meter.CreateObservableGauge("relpipe.broker.queued", Queued, unit: null, "Messages that wait for a worker.");
        meter.CreateObservableGauge(
            "relpipe.broker.stalled",
            () => Status.StalledSeconds,
            unit: "s",
            "How long messages have waited without any being taken or stored."
        );
    }

    public BrokerStatus Status => _verdict.Status();

    /// <summary>
    /// For a service whose pipeline has a broker. A command leaves it out, since it waits only for its own records.
    /// </summary>
    public static void AddTo(IServiceCollection services)
    {
        services.AddSingleton<BrokerVerdict>();
        services.AddHostedService<BrokerWatch>();
        services.AddSingleton(provider => new BrokerMonitoring(
            provider.GetRequiredService<BrokerVerdict>(),
            provider.GetRequiredService<IMeterFactory>()
        ));
        services.AddHealthChecks().AddCheck<BrokerMonitoring>("broker");
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        var result = Status.Problem is { } problem ? HealthCheckResult.Unhealthy(problem) : HealthCheckResult.Healthy();
        return Task.FromResult(result);
    }

    private int Up() => Status.Up ? 1 : 0;

    private IEnumerable<Measurement<long>> Queued() => Status.Queued is { } count ? [new(count)] : [];
}
