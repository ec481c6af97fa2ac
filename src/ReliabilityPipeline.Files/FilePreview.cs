using System.Text.Json;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Files;

/// <summary>How a file of records is understood, with nothing stored.</summary>
/// <param name="Records">Counts by type.</param>
/// <param name="Sample">The first few of each type.</param>
/// <param name="Problems">The first few bad rows.</param>
public sealed record FilePreview(
    string File,
    IReadOnlyList<string> Understanding,
    IReadOnlyList<string> Warnings,
    IReadOnlyDictionary<string, long> Records,
    long Rejected,
    IReadOnlyList<JsonElement> Sample,
    IReadOnlyList<string> Problems
)
{
    public string Summary =>
        string.Join(", ", Records.Select(pair => $"{pair.Value} {pair.Key}").DefaultIfEmpty("no"))
        + $" records; {Rejected} bad rows";

    public static FilePreview Of(InputFile file)
    {
        var (counts, rejected, sample, problems) = (
            new Dictionary<string, long>(),
            0L,
            new List<JsonElement>(),
            new List<string>()
        );
        foreach (var parsed in RecordFile.Read(file))
        {
            if (parsed.Record is not { } record)
            {
                if (++rejected <= 10)
                {
                    problems.Add($"line {parsed.Line}: {parsed.Error}");
                }
            }
            else if ((counts[record.Type] = counts.GetValueOrDefault(record.Type) + 1) <= 2)
            {
                sample.Add(JsonSerializer.Deserialize<JsonElement>(PipelineJson.ToMessage(record)));
            }
        }

        return new FilePreview(file.Name, file.Understanding, file.Warnings, counts, rejected, sample, problems);
    }
}
