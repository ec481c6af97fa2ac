using Microsoft.Extensions.Logging;

namespace ReliabilityPipeline.Worker.Observing;

/// <summary>Logs that the database is away.</summary>
internal sealed class OutageLog(ILogger logger)
{
    /// <summary>In an outage every caller retries; one line every few seconds says enough.</summary>
    private const int QuietMilliseconds = 5000;

    private long _quietUntil;

    public void Retrying(Exception fault)
    {
        if (Environment.TickCount64 < _quietUntil)
        {
            return;
        }

        _quietUntil = Environment.TickCount64 + QuietMilliseconds;
        logger.WaitingForDatabase(fault.GetBaseException().Message);
    }
}
