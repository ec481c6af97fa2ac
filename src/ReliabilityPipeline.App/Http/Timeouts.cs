using Microsoft.AspNetCore.Http.Timeouts;
using ReliabilityPipeline.App.Access;

namespace ReliabilityPipeline.App.Http;

/// <summary>Ends a request that takes too long, so that it keeps neither a core nor a costly request's turn.</summary>
internal static class Timeouts
{
    /// <summary>The policy of requests that may forecast the whole catalogue.</summary>
    public const string Long = "long";

    /// <summary>Ten minutes by default, which is as long as the command line waits for a service.</summary>
    private const int LongFactor = 20;

    public static void Configure(RequestTimeoutOptions timeouts, AccessOptions access)
    {
        timeouts.DefaultPolicy = After(access.RequestSeconds);
        timeouts.AddPolicy(Long, After(LongFactor * access.RequestSeconds));
    }

    private static RequestTimeoutPolicy After(double seconds) =>
        new()
        {
            Timeout = TimeSpan.FromSeconds(seconds),
            TimeoutStatusCode = StatusCodes.Status503ServiceUnavailable,
            WriteTimeoutResponse = ProblemAnswers.WriteTimeoutAsync,
        };
}
