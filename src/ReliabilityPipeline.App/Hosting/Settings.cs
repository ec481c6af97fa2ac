namespace ReliabilityPipeline.App.Hosting;

/// <summary>Configuration: defaults, then the JSON file named by RELPIPE_CONFIG, then the environment, then the command line.</summary>
internal static class Settings
{
    /// <summary>A line for the dashboard's overview.</summary>
    public const string Notice = "Dashboard:Notice";

    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["Logging:LogLevel:Default"] = "Warning",
        ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",
    };

    public static IConfiguration Load(params (string Key, string? Value)[] overrides)
    {
        var builder = new ConfigurationBuilder().AddInMemoryCollection(Defaults).AddEnvironmentVariables("ASPNETCORE_");
        if (Environment.GetEnvironmentVariable("RELPIPE_CONFIG") is { Length: > 0 } path)
        {
            builder.AddJsonFile(Path.GetFullPath(path));
        }

        try
        {
            return builder
                .AddEnvironmentVariables()
                .AddInMemoryCollection(overrides.Where(pair => pair.Value is not null).ToDictionary())
                .Build();
        }
        catch (Exception unreadable) when (unreadable is FileNotFoundException or InvalidDataException)
        {
            throw new InvalidInputException(
                $"RELPIPE_CONFIG: {unreadable.Message} {unreadable.InnerException?.InnerException?.Message}"
            );
        }
    }

    /// <summary>Without any pipeline setting, so that generated alerts can never reach a real webhook.</summary>
    public static IConfiguration ForDemo(string? urls) =>
        new ConfigurationBuilder()
            .AddInMemoryCollection(
                Load(("urls", urls), ("Logging:LogLevel:Microsoft.Hosting.Lifetime", "Warning"))
                    .AsEnumerable()
                    .Where(pair =>
                        !pair.Key.StartsWith(Worker.PipelineOptions.Section, StringComparison.OrdinalIgnoreCase)
                    )
            )
            .AddInMemoryCollection([
                new("Pipeline:BackfillHoldSeconds", "0"),
                new("Pipeline:QuietSeconds", "2"),
                new("Pipeline:UrgentWaitSeconds", "15"),
                new(Notice, Demo.DemoFleet.Label),
            ])
            .Build();

    /// <summary>Logs go to standard error: JSON, one object a line, unless a person is watching.</summary>
    public static void AddLogging(ILoggingBuilder logging, IConfiguration settings, bool forPeople)
    {
        logging
            .AddConfiguration(settings.GetSection("Logging"))
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (forPeople || !Console.IsErrorRedirected)
        {
            logging.AddSimpleConsole(console => console.SingleLine = true);
        }
        else
        {
            logging.AddJsonConsole(console =>
                (console.UseUtcTimestamp, console.TimestampFormat, console.IncludeScopes) = (true, "O", true)
            );
        }

        // A failure to start reaches the user as one message, and not also as a stack trace.
        logging.AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);
    }
}
