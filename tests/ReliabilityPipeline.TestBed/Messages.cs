using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed;

/// <summary>Records as a producer sends them.</summary>
public static class Messages
{
    /// <summary>The fields of a stock level that depend on how its records arrived.</summary>
    private static readonly string[] TimingFields =
    [
        "eventId",
        "version",
        "previousStockLevel",
        "modelVersion",
        "forecastVersion",
    ];

    /// <summary>Settings for tests of the plumbing, where the full selection would only take time.</summary>
    public static string[] QuickFits { get; } =
    [
        "Pipeline__Families=weibull,lognormal",
        "Pipeline__Bootstrap=20",
        "Pipeline__BackfillHoldSeconds=0",
        "Pipeline__SweepSeconds=0.3",
    ];

    public static string Text(FieldRecord record) => Encoding.UTF8.GetString(PipelineJson.ToMessage(record));

    /// <summary>One message that holds the records as a JSON array.</summary>
    public static byte[] Body(IEnumerable<string> records) => Encoding.UTF8.GetBytes($"[{string.Join(',', records)}]");

    /// <summary>The records, padded with blanks to 65 MiB, which is over the AMQP client's default limit.</summary>
    public static byte[] HugeBody(IEnumerable<string> records)
    {
        var body = new byte[65 << 20];
        Array.Fill(body, (byte)' ');
        Body(records).CopyTo(body, 0);
        return body;
    }

    /// <summary>A part that wears out, with a Weibull life of this scale in kilometres.</summary>
    public static SyntheticComponent Part(string name, double scale = 20_000) =>
        new(Make.Component(name, "km") with { Id = name }, new Weibull(2, scale));

    /// <summary>Four years of a fleet, up to 2024-01-01. Its vehicles are V000000, V000001 and so on.</summary>
    public static SyntheticFleet Fleet(int vehicles, params SyntheticComponent[] parts) =>
        new(vehicles, Dates.Utc(2020, 1, 1), Dates.Utc(2024, 1, 1), parts);

    public static string[] Lines(this SyntheticFleet fleet) => [.. fleet.Records().Select(Text)];

    public static T[] Shuffled<T>(this IEnumerable<T> items, int seed)
    {
        var copy = items.ToArray();
        new Random(seed).Shuffle(copy);
        return copy;
    }

    /// <summary>
    /// Every model and stock level, without the ids and version numbers that depend on how the records arrived.
    /// </summary>
    public static async Task<string> ResultsAsync(this ServedWorker worker)
    {
        var levels = await worker.ItemsAsync("stock-levels");
        if (levels.Length == 0)
        {
            throw new InvalidOperationException("There is no stock level to compare.");
        }

        var results = new List<string>();
        foreach (var level in levels)
        {
            var figures = JsonObject.Create(level)!;
            foreach (var name in TimingFields)
            {
                figures.Remove(name);
            }

            var component = Uri.EscapeDataString(level.Text("component"));
            var model = await worker.GetAsync($"components/{component}/model");
            results.Add($"{figures.ToJsonString()} {model.At("models")}");
        }

        return string.Join('\n', results);
    }

    /// <summary>With gzip.</summary>
    public static byte[] Packed(byte[] body)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(body);
        }

        return packed.ToArray();
    }
}
