using System.Text;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>Sends a campaign's records through the broker, and counts what it has sent.</summary>
internal sealed class CampaignLoad(Cluster cluster, Random random)
{
    /// <summary>Every message carries this id, which must not make the worker drop any.</summary>
    private const string SharedMessageId = "00000000-0000-0000-0000-000000000001";

    private const string Poison = "poison";
    private const string Oversized = "oversized";

    public Dictionary<string, int> BadMessages { get; } = [];

    /// <summary>The good records that the broker has confirmed.</summary>
    public long Records { get; private set; }

    public int Rejects => BadMessages.GetValueOrDefault(Poison) + BadMessages.GetValueOrDefault(Oversized);

    /// <summary>Messages of mixed sizes, among repeats and rubbish.</summary>
    public Task SendAsync(string[] records) => SendAsync(records, withOversized: random.Next(4) == 0);

    /// <param name="withOversized">Adds a record over the limit, whose reject takes megabytes of the disk.</param>
    public async Task SendAsync(string[] records, bool withOversized)
    {
        var recordsPerMessage = 1 + random.Next(20);
        var bodies = records.Chunk(recordsPerMessage).Select(Messages.Body).ToList();

        AddBad("duplicate", [.. bodies.Where(_ => random.Next(5) == 0)]);
        AddBad(Poison, [PoisonMessage()]);
        AddBad(Oversized, withOversized ? [OversizedMessage()] : []);

        await cluster.Client.PublishAsync(bodies.Shuffled(random.Next()), SharedMessageId);
        Records += records.Length;

        void AddBad(string kind, byte[][] messages)
        {
            bodies.AddRange(messages);
            BadMessages[kind] = BadMessages.GetValueOrDefault(kind) + messages.Length;
        }
    }

    public async Task SendAsOneHugeMessageAsync(string[] records)
    {
        await cluster.Client.PublishAsync([Messages.HugeBody(records)], SharedMessageId);
        Records += records.Length;
    }

    public Task AllStoredAsync() =>
        Wait.UntilAsync($"{Records} records to be stored", async () =>
            (long?)await cluster.SqlAsync("SELECT records FROM ledger") >= Records
        );

    /// <summary>Broken JSON with a NUL in it. The number makes it a reject of its own.</summary>
    private byte[] PoisonMessage() => Encoding.UTF8.GetBytes($"{{\"type\": \0 {random.NextInt64()}");

    /// <summary>Its id is random, so that the database cannot compress it away.</summary>
    private byte[] OversizedMessage()
    {
        var noise = new byte[Limits.RecordBytes];
        random.NextBytes(noise);
        return Encoding.UTF8.GetBytes($$"""{"type":"vehicle","id":"{{Convert.ToBase64String(noise)}}"}""");
    }
}
