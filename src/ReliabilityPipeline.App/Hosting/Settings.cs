using ReliabilityPipeline.App.Demo;
using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.App.Hosting;

/// <summary>
/// Configuration: defaults, then the JSON file named by RELPIPE_CONFIG, then the environment, then the command line.
/// </summary>
internal static class Settings
{
    /// <summary>A line for the dashboard's overview.</summary>
    public const string Notice = "Dashboard:Notice";

    private const string AspNetPrefix = "ASPNETCORE_";

    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",

        // It logs a stack trace for each retry, and for whatever is under way when we stop. We log the cause once.
        ["Logging:LogLevel:MassTransit"] = "None",
    };

    /// <summary>The demo waits far less than a service would, because someone is watching it.</summary>
    private static readonly Dictionary<string, string?> DemoSettings = new()
    {
        ["Pipeline:BackfillHoldSeconds"] = "0",
        ["Pipeline:QuietSeconds"] = "2",
        ["Pipeline:UrgentWaitSeconds"] = "15",
        [Notice] = DemoFleet.Label,
    };

    /// <param name="overrides">From the command line. A null value overrides nothing.</param>
    public static IConfiguration Load(Shell shell, params (string Key, string? Value)[] overrides)
    {
        var variables = shell.Variables.AsEnumerable().Where(variable => variable.Value is not null).ToList();
        var builder = new ConfigurationBuilder();
        builder.AddInMemoryCollection(Defaults);
        builder.AddInMemoryCollection(OfAspNet(variables));

        var file = shell.Variables["RELPIPE_CONFIG"];
        if (!string.IsNullOrEmpty(file))
        {
            builder.AddJsonFile(Path.GetFullPath(shell.Locate(file)));
        }

        builder.AddInMemoryCollection(variables);
        builder.AddInMemoryCollection(overrides.Where(setting => setting.Value is not null).ToDictionary());

        try
        {
            return builder.Build();
        }
        catch (Exception unreadable) when (unreadable is FileNotFoundException or InvalidDataException)
        {
            var parserMessage = unreadable.InnerException?.InnerException?.Message;
            throw new InvalidInputException($"RELPIPE_CONFIG: {unreadable.Message} {parserMessage}");
        }
    }

    /// <summary>For a command that only reads a store, and must see its records as the store's results do.</summary>
    public static Task<PipelineOptions> OfStoreAsync(Shell shell, Store store, CancellationToken cancellation) =>
        StoredSettings.UnderAsync(PipelineOptions.From(Load(shell)), store, cancellation);

    /// <summary>Without any pipeline setting, so that generated alerts can never reach a real webhook.</summary>
    public static IConfiguration ForDemo(Shell shell, string? urls)
    {
        var configured = Load(shell, ("urls", urls), ("Logging:LogLevel:Microsoft.Hosting.Lifetime", "Warning"));
        var harmless = configured.AsEnumerable().Where(setting => !IsOfPipeline(setting.Key));

        return new ConfigurationBuilder().AddInMemoryCollection(harmless).AddInMemoryCollection(DemoSettings).Build();
    }

    /// <summary>Logs go to standard error: JSON, one object a line, unless a person is watching.</summary>
    public static void AddLogging(ILoggingBuilder logging, IConfiguration settings, bool forPeople)
    {
        logging.AddConfiguration(settings.GetSection("Logging"));
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        if (forPeople)
        {
            logging.AddSimpleConsole(console => console.SingleLine = true);
        }
        else
        {
            logging.AddJsonConsole(console =>
            {
                console.UseUtcTimestamp = true;
                console.TimestampFormat = "O";
                console.IncludeScopes = true;
            });
        }

        // A failure to start reaches the user as one message, and not also as a stack trace.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
    }

    /// <summary>Such as ASPNETCORE_URLS, under the names by which ASP.NET asks for them.</summary>
    private static Dictionary<string, string?> OfAspNet(IEnumerable<KeyValuePair<string, string?>> variables) =>
        variables
            .Where(variable => variable.Key.StartsWith(AspNetPrefix, StringComparison.OrdinalIgnoreCase))
            .ToDictionary(variable => variable.Key[AspNetPrefix.Length..], variable => variable.Value);

    private static bool IsOfPipeline(string key) =>
        key.StartsWith(PipelineOptions.Section, StringComparison.OrdinalIgnoreCase);
}
