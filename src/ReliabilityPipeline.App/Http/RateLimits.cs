using System.Threading.RateLimiting;
using Microsoft.AspNetCore.RateLimiting;
using ReliabilityPipeline.App.Access;

namespace ReliabilityPipeline.App.Http;

/// <summary>Keeps one client, or a few costly requests, from taking the whole worker.</summary>
/// <remarks>
/// A request enters, and goes on or leaves as a 429. Clients are told apart by their address, and are counted before
/// their key is checked, so guesses at a key are limited too.
/// </remarks>
internal static class RateLimits
{
    /// <summary>The policy of requests that compute: what-ifs, and reading whole histories.</summary>
    public const string Costly = "costly";

    /// <summary>A client may save up this many seconds of its rate, so that a short burst is not refused.</summary>
    private const int BurstSeconds = 5;

    /// <summary>Costly requests compete with the pipeline for the cores, so only this many run at once.</summary>
    private const int CostlyRunning = 2;

    /// <summary>More than this many waiting are refused, which bounds the wait.</summary>
    private const int CostlyWaiting = 8;

    public static void Configure(RateLimiterOptions limiter, AccessOptions access)
    {
        limiter.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
        limiter.OnRejected = (rejected, _) =>
        {
            rejected.HttpContext.Response.Headers.RetryAfter = "1";
            return ValueTask.CompletedTask;
        };

        limiter.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            BucketOfClient(context, access.RequestsPerSecond)
        );

        limiter.AddConcurrencyLimiter(Costly, costly =>
        {
            costly.PermitLimit = CostlyRunning;
            costly.QueueLimit = CostlyWaiting;
        });
    }

    private static RateLimitPartition<string> BucketOfClient(HttpContext context, int requestsPerSecond) =>
        RateLimitPartition.GetTokenBucketLimiter(
            $"{context.Connection.RemoteIpAddress}",
            _ => new TokenBucketRateLimiterOptions
            {
                TokenLimit = BurstSeconds * requestsPerSecond,
                TokensPerPeriod = requestsPerSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            }
        );
}
