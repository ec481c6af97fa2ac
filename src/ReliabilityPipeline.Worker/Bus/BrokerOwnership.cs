using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Settings;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Bus;

/// <summary>Keeps a broker's queue of records for the one store whose worker came first.</summary>
/// <remarks>
/// The mark is an exchange that routes nothing, and whose argument names the store. The broker refuses to declare it
/// again with another argument, so of two stores that start at once only one succeeds. It is bound to the queue, and
/// goes when that is deleted.
/// </remarks>
internal sealed partial class BrokerOwnership(BrokerConnection broker, Store store, PipelineOptions options)
{
    private const string Mark = "reliability.owner";
    private const string OwnerPrefix = "reliability.store-";
    private const string IdentityKey = "store-identity";

    /// <summary>Short, since the broker cuts off the reply from which the owner's name is read.</summary>
    private const int NameLength = 12;

    /// <summary>A broker behind a partition neither answers nor closes the connection.</summary>
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan ClosePatience = TimeSpan.FromSeconds(1);

    private string? _storeName;

    /// <summary>RabbitMQ 4 drops a message after 20 deliveries unless told otherwise, and a long outage makes more.</summary>
    public static Dictionary<string, object?> RecordsQueueArguments =>
        new() { [Headers.XQueueType] = "quorum", ["x-delivery-limit"] = int.MaxValue };

    /// <summary>Until then, nothing may be taken from the broker and no event sent to it.</summary>
    public bool IsConfirmed { get; private set; }

    /// <summary>A broker that is away stops no start: the claim is made again before anything is consumed.</summary>
    /// <exception cref="InvalidInputException">The broker is another store's.</exception>
    public async Task ClaimIfAnsweringAsync(CancellationToken cancellation)
    {
        try
        {
            await ClaimAsync(cancellation);
        }
        catch (Exception fault) when (fault is not InvalidInputException && !cancellation.IsCancellationRequested)
        {
            // The consumer meets the same fault, and reports it.
        }
    }

    /// <exception cref="InvalidInputException">The broker is another store's.</exception>
    public async Task ClaimAsync(CancellationToken cancellation)
    {
        _storeName ??= await store.WriteAsync(db => NameAsync(db, cancellation), cancellation);

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(AnswerPatience);
        var connection = await broker.OpenAsync("relpipe claim", patience.Token).WaitAsync(patience.Token);
        try
        {
            var owner = await MarkAsync(connection, patience.Token);
            if (owner != _storeName && owner == options.TakeBrokerFrom)
            {
                await UnmarkAsync(connection, patience.Token);
                owner = await MarkAsync(connection, patience.Token);
            }

            IsConfirmed = owner == _storeName;
            InvalidInputException.ThrowUnless(
                IsConfirmed,
                $"the broker's records are meant for another store than the {store.Dialect.Description}. "
                    + "Give each store a virtual host of its own. If this one replaces the other, "
                    + $"stop the other's workers and set Pipeline__TakeBrokerFrom={owner}"
            );
        }
        finally
        {
            await connection.AbortAsync(ClosePatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await connection.DisposeAsync();
        }
    }

    /// <summary>A backup that is restored under its own name is the same store. A copy under another name is not.</summary>
    private static async Task<string> NameAsync(PipelineDbContext db, CancellationToken cancellation)
    {
        await db.TryChangeSettingAsync(IdentityKey, expected: null, Guid.NewGuid().ToString(), cancellation);
        var identity = await db.SettingAsync(IdentityKey, cancellation);
        var database = await db.Database.SqlQuery<string>($"SELECT current_database()").ToListAsync(cancellation);

        var digest = SHA256.HashData(Encoding.UTF8.GetBytes($"{identity} {database[0]}"));
        return Convert.ToHexStringLower(digest)[..NameLength];
    }

    private static async Task UnmarkAsync(IConnection connection, CancellationToken cancellation)
    {
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        var consumers = await channel.ConsumerCountAsync(Topology.RecordsExchange, cancellation);
        InvalidInputException.ThrowUnless(
            consumers == 0,
            "workers of another store still take the broker's records; stop them first"
        );

        await channel.ExchangeDeleteAsync(Mark, cancellationToken: cancellation);
    }

    [GeneratedRegex(@"current is .*store-(\w+)")]
    private static partial Regex PresentOwner();

    /// <returns>The name of the store that the broker belongs to afterwards.</returns>
    private async Task<string> MarkAsync(IConnection connection, CancellationToken cancellation)
    {
        const string Queue = Topology.RecordsExchange;

        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancellation);
        await channel.QueueDeclareAsync(
            Queue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            RecordsQueueArguments,
            cancellationToken: cancellation
        );

        try
        {
            // Of an exchange's arguments, this is the one that the broker compares.
            var owner = new Dictionary<string, object?> { [Headers.AlternateExchange] = OwnerPrefix + _storeName };
            await channel.ExchangeDeclareAsync(
                Mark,
                ExchangeType.Direct,
                durable: true,
                autoDelete: true,
                owner,
                cancellationToken: cancellation
            );
        }
        catch (OperationInterruptedException refused)
            when (refused.ShutdownReason?.ReplyCode == Constants.PreconditionFailed)
        {
            return PresentOwner().Match(refused.ShutdownReason.ReplyText).Groups[1].Value;
        }

        await channel.QueueBindAsync(Queue, Mark, routingKey: Mark, cancellationToken: cancellation);
        return _storeName!;
    }
}
