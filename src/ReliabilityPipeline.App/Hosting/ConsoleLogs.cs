namespace ReliabilityPipeline.App.Hosting;

/// <summary>Where a host writes its logs, and in what form.</summary>
internal static class ConsoleLogs
{
    /// <summary>Logs go to standard error: JSON, one object a line, unless a person is watching.</summary>
    public static void AddTo(ILoggingBuilder logging, IConfiguration settings, bool forPeople)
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
}
