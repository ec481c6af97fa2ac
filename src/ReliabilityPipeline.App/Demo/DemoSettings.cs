using ReliabilityPipeline.App.Configuration;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Demo;

/// <summary>The user's settings without the pipeline's, so that generated alerts never reach a real webhook.</summary>
internal static class DemoSettings
{
    /// <summary>The demo waits far less than a service would, because someone is watching it.</summary>
    private static readonly Dictionary<string, string?> Own = new()
    {
        ["Pipeline:BackfillHoldSeconds"] = "0",
        ["Pipeline:QuietSeconds"] = "2",
        ["Pipeline:UrgentWaitSeconds"] = "15",
        [Settings.Notice] = DemoFleet.Label,
    };

    public static IConfiguration Load(Shell shell, string? urls)
    {
        var configured = Settings.Load(
            shell,
            ("urls", urls),
            ("Logging:LogLevel:Microsoft.Hosting.Lifetime", "Warning")
        );
        var harmless = configured.AsEnumerable().Where(setting => !IsOfPipeline(setting.Key));

        return new ConfigurationBuilder().AddInMemoryCollection(harmless).AddInMemoryCollection(Own).Build();
    }

    private static bool IsOfPipeline(string key) =>
        key.StartsWith(PipelineOptions.Section, StringComparison.OrdinalIgnoreCase);
}
