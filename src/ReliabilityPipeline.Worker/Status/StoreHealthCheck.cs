using Microsoft.Extensions.Diagnostics.HealthChecks;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>Healthy while the database answers and takes writes.</summary>
internal sealed class StoreHealthCheck(Store store) : IHealthCheck
{
    /// <summary>The store retries for as long as the database is away, but a probe needs an answer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        patience.CancelAfter(Patience);

        try
        {
            await store.UntilWritableAsync(patience.Token).WaitAsync(patience.Token);
            return HealthCheckResult.Healthy();
        }
        catch (OperationCanceledException)
        {
            return HealthCheckResult.Unhealthy("The database does not answer, or is read-only.");
        }
        catch (StoreUnwritableException fault)
        {
            return HealthCheckResult.Unhealthy(fault.Message);
        }
    }
}
