using Microsoft.Extensions.Logging;

namespace ReliabilityPipeline.Worker.Observing;

/// <summary>The worker's log messages.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Debug, "Stage {Stage} of {Key}: {Result}")]
    public static partial void StageFinished(this ILogger logger, string stage, string key, string result);

    [LoggerMessage(LogLevel.Error, "Stage {Stage} of {Key} failed: {Error}; it will run again in {Seconds} s")]
    public static partial void StageFailed(
        this ILogger logger,
        Exception? fault,
        string stage,
        string key,
        string? error,
        double seconds
    );

    [LoggerMessage(LogLevel.Error, "{Activity} failed")]
    public static partial void LoopFailed(this ILogger logger, Exception fault, string activity);

    [LoggerMessage(LogLevel.Debug, "A wake-up was not sent; the sweep will find the work")]
    public static partial void WakeUpLost(this ILogger logger, Exception fault);

    [LoggerMessage(LogLevel.Warning, "Waiting for the database: {Error}")]
    public static partial void WaitingForDatabase(this ILogger logger, string error);
}
