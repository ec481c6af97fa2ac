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

    [LoggerMessage(LogLevel.Error, "The survey of {Component} failed, so the catalogue's priors go without it")]
    public static partial void LeftOutOfSurvey(this ILogger logger, Exception fault, string component);

    [LoggerMessage(LogLevel.Error, "{Activity} failed")]
    public static partial void LoopFailed(this ILogger logger, Exception fault, string activity);

    [LoggerMessage(LogLevel.Debug, "A wake-up was not sent; the sweep will find the work")]
    public static partial void WakeUpLost(this ILogger logger, Exception fault);

    [LoggerMessage(LogLevel.Warning, "Event {EventId} for {Destination} is parked until a retry: {Reason}")]
    public static partial void EventParked(this ILogger logger, Guid eventId, string destination, string reason);

    [LoggerMessage(LogLevel.Warning, "The store's settings apply here too, although they are not set here: {Settings}")]
    public static partial void SettingsInherited(this ILogger logger, string settings);

    [LoggerMessage(
        LogLevel.Warning,
        "The store's own settings apply, and not {Settings}; 'relpipe rebuild' or 'relpipe serve' would change them"
    )]
    public static partial void SettingsIgnored(this ILogger logger, string settings);

    [LoggerMessage(LogLevel.Warning, "Another process has changed the store's settings to {Settings}")]
    public static partial void SettingsFollowed(this ILogger logger, string settings);

    [LoggerMessage(LogLevel.Warning, "Waiting for the database: {Error}")]
    public static partial void WaitingForDatabase(this ILogger logger, string error);

    [LoggerMessage(LogLevel.Warning, "Waiting for the broker: {Error}")]
    public static partial void WaitingForBroker(this ILogger logger, string error);

    [LoggerMessage(LogLevel.Error, "{Problem}")]
    public static partial void BrokerProblem(this ILogger logger, string problem);

    // A warning, so that a log which shows the problem also shows its end.
    [LoggerMessage(LogLevel.Warning, "The broker is in use again, and no records are held up")]
    public static partial void BrokerRecovered(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "A message could not be stored, and goes back to its queue")]
    public static partial void MessageGivenBack(this ILogger logger, Exception fault);
}
