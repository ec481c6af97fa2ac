using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed;

/// <summary>Records as a producer sends them.</summary>
public static class Messages
{
    /// <summary>Settings for tests of the plumbing, where the full selection would only take time.</summary>
    public static string[] QuickFits { get; } =
    [
        "Pipeline__Families=weibull,lognormal",
        "Pipeline__Bootstrap=20",
        "Pipeline__BackfillHoldSeconds=0",
        "Pipeline__SweepSeconds=0.3",
    ];

    public static string Text(FieldRecord record) => Encoding.UTF8.GetString(PipelineJson.ToMessage(record));

    public static byte[] Body(IEnumerable<string> records) => Encoding.UTF8.GetBytes($"[{string.Join(',', records)}]");

    /// <summary>JSON written with single quotes.</summary>
    public static string Quoted(string text) => text.Replace('\'', '"');

    public static SyntheticComponent Part(string name, double scale = 20_000) =>
        new(
            new ComponentRecord
            {
                Id = name,
                Component = name,
                Scale = "km",
            },
            new Weibull(2, scale)
        );

    public static SyntheticFleet Fleet(int vehicles, params SyntheticComponent[] parts) =>
        new(vehicles, Dates.Utc(2020, 1, 1), Dates.Utc(2024, 1, 1), parts);

    public static string[] Lines(this SyntheticFleet fleet) => [.. fleet.Records().Select(Text)];

    public static T[] Shuffled<T>(this IEnumerable<T> items, int seed)
    {
        var copy = items.ToArray();
        new Random(seed).Shuffle(copy);
        return copy;
    }

    /// <summary>Every model and stock level, without the ids and version numbers that depend on how the records arrived.</summary>
    public static async Task<string> ResultsAsync(this WorkerProcess worker)
    {
        var results = new List<string>();
        foreach (var level in await worker.ItemsAsync("stock-levels"))
        {
            var figures = JsonObject.Create(level)!;
            foreach (
                var name in new[] { "eventId", "version", "previousStockLevel", "modelVersion", "forecastVersion" }
            )
            {
                figures.Remove(name);
            }

            results.Add(
                $"{figures.ToJsonString()} {(await worker.GetAsync($"components/{Uri.EscapeDataString(level.Text("component"))}/model")).GetProperty("models")}"
            );
        }

        return results.Count > 0
            ? string.Join('\n', results)
            : throw new InvalidOperationException("There is no stock level to compare.");
    }

    public static string Text(this JsonElement element, string name) => element.GetProperty(name).GetString()!;

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();
}
