using System.Net.Mime;
using MassTransit;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>An event from the outbox. Its JSON goes out exactly as it was stored, with no envelope.</summary>
public sealed record RawEvent(Guid EventId, string RoutingKey, string Json)
{
    /// <summary>Completes when the broker has confirmed it.</summary>
    internal Task PublishAsync(IBus bus, CancellationToken cancellation) =>
        bus.Publish(
            this,
            context =>
            {
                context.MessageId = EventId;
                context.Serializer = new Verbatim(Json);
                context.TrySetRoutingKey(RoutingKey);
            },
            cancellation
        );

    /// <summary>Sends the given JSON, whatever the message.</summary>
    private sealed class Verbatim(string json) : IMessageSerializer
    {
        public ContentType ContentType { get; } = new(MediaTypeNames.Application.Json);

        public MessageBody GetMessageBody<T>(SendContext<T> context)
            where T : class => new StringMessageBody(json);
    }
}
