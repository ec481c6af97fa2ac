namespace ReliabilityPipeline.Storage.Work;

/// <summary>
/// The stages in the order in which work flows, which is also the order in which their rows are locked.
/// </summary>
public static class Stages
{
    /// <summary>Its keys are the partitions' numbers, and <see cref="Everything"/> tells each what it has to do.</summary>
    public const string Clean = "clean";

    public const string Survey = "survey";
    public const string Refit = "refit";
    public const string Forecast = "forecast";
    public const string Aim = "aim";
    public const string Systems = "systems";
    public const string Monitor = "monitor";
    public const string Publish = "publish";

    /// <summary>The key of a stage that works on the whole fleet.</summary>
    public const string Everything = "*";

    /// <summary>The outbox destination that is the message bus; the others are webhooks.</summary>
    public const string Bus = "bus";

    public static IReadOnlyList<string> All { get; } = [Clean, Survey, Refit, Forecast, Aim, Systems, Monitor, Publish];
}
