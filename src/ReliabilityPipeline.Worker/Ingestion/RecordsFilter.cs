using MassTransit;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>
/// Takes a message's bytes before MassTransit interprets them. Its deserialisers would divert arrays and odd content
/// types to an error queue, and its batches drop messages that share an id. The message is acknowledged when this
/// returns, and goes back to its queue if this throws.
/// </summary>
internal sealed class RecordsFilter(Ingestor ingestor) : IFilter<ReceiveContext>
{
    /// <summary>The broker redelivers at once; without a pause a lasting fault would spin.</summary>
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(2);

    public async Task Send(ReceiveContext context, IPipe<ReceiveContext> next)
    {
        try
        {
            await ingestor.SubmitMessageAsync(context.Body.GetBytes(), "amqp", context.CancellationToken);
        }
        catch when (!context.CancellationToken.IsCancellationRequested)
        {
            await Task.Delay(PauseAfterFault, context.CancellationToken);
            throw;
        }
    }

    public void Probe(ProbeContext context) => context.CreateFilterScope("records");
}
