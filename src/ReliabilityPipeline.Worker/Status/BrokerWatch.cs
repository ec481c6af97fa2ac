using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Consuming;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>Keeps asking the broker what it holds, and logs when a problem begins and when it ends.</summary>
internal sealed class BrokerWatch(
    BrokerConnection broker,
    IntakeProgress intake,
    BrokerVerdict verdict,
    ILogger<BrokerWatch> logger
) : BackgroundService
{
    /// <summary>The status lags the broker by about this much.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>Keeps a worker with a wrong password from filling the broker's log.</summary>
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(2);

    /// <summary>A broker behind a partition neither answers nor closes the connection.</summary>
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(5);

    private string? _logged;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await PollUntilFaultAsync(stoppingToken);
            await Task.Delay(RetryPause, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task PollUntilFaultAsync(CancellationToken stopping)
    {
        await using var probe = new QueueProbe(broker);
        try
        {
            while (true)
            {
                using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
                patience.CancelAfter(AnswerPatience);
                verdict.Saw(await probe.ReadAsync(isHolding: intake.Read().InHand > 0, patience.Token));

                LogChange();
                await Task.Delay(PollInterval, stopping);
            }
        }
        catch (Exception fault)
        {
            if (!stopping.IsCancellationRequested)
            {
                verdict.CouldNotAsk(BrokerConnection.CauseOf(fault));
                LogChange();
            }
        }
    }

    private void LogChange()
    {
        var problem = verdict.Status().Problem;
        var isStarting = problem?.EndsWith(BusLinks.NotYetConnected, StringComparison.Ordinal) is true;
        if (problem == _logged || isStarting)
        {
            return;
        }

        if (problem is null)
        {
            logger.BrokerRecovered();
        }
        else
        {
            logger.BrokerProblem(problem);
        }

        _logged = problem;
    }
}
