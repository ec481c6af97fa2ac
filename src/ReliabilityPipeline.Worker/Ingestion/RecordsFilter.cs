using MassTransit;

namespace ReliabilityPipeline.Worker.Ingestion;

/// <summary>
/// Takes a message's bytes before MassTransit interprets them. Its deserialisers would divert arrays and odd content
/// types to an error queue, and its batches drop messages that share an id. The message is acknowledged when this
/// returns, and goes back to its queue if this throws.
/// </summary>
internal sealed class RecordsFilter(Ingestor ingestor) : IFilter<ReceiveContext>
{
    public async Task Send(ReceiveContext context, IPipe<ReceiveContext> next)
    {
        try
        {
            await ingestor.SubmitMessageAsync(context.Body.GetBytes(), "amqp", context.CancellationToken);
        }
        catch when (!context.CancellationToken.IsCancellationRequested)
        {
            // The broker redelivers at once; without a pause a lasting fault would spin.
            await Task.Delay(TimeSpan.FromSeconds(2), context.CancellationToken);
            throw;
        }
    }

    public void Probe(ProbeContext context) => context.CreateFilterScope("records");
}
