using MassTransit;
using Microsoft.Extensions.Logging;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Consuming;

/// <summary>
/// Takes a message's bytes before MassTransit interprets them. Its deserialisers would divert arrays and odd content
/// types to an error queue, and its batches drop messages that share an id. The message is acknowledged when this
/// returns, and goes back to its queue if this throws.
/// </summary>
internal sealed class RecordsFilter(Ingestor ingestor, IntakeProgress progress, ILogger<RecordsFilter> logger)
    : IFilter<ReceiveContext>
{
    /// <summary>A routing key that starts with this goes on to name the message's mapping.</summary>
    private const string MappingKeyPrefix = "mapping.";

    /// <summary>The broker redelivers at once; without a pause a lasting fault would spin.</summary>
    private static readonly TimeSpan PauseAfterFault = TimeSpan.FromSeconds(2);

    public async Task Send(ReceiveContext context, IPipe<ReceiveContext> next)
    {
        var cancellation = context.CancellationToken;
        progress.Taken();
        try
        {
            await foreach (
                var _ in ingestor.SubmitPiecesAsync(context.Body.GetBytes(), SourceOf(context), by: null, cancellation)
            )
            {
                progress.Stored();
            }
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            logger.MessageGivenBack(fault);
            progress.Refused(fault.GetBaseException().Message);
            await Task.Delay(PauseAfterFault, cancellation);
            throw;
        }
        finally
        {
            progress.Released();
        }
    }

    public void Probe(ProbeContext context) => context.CreateFilterScope("records");

    private static string SourceOf(ReceiveContext context) =>
        context.TryGetPayload(out RabbitMqBasicConsumeContext? delivery)
        && delivery.RoutingKey?.StartsWith(MappingKeyPrefix, StringComparison.Ordinal) is true
            ? StoredMappings.SourceOf(delivery.RoutingKey[MappingKeyPrefix.Length..])
            : "amqp";
}
