using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Reading;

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
    IReadOnlyList<string> Problems,
    IReadOnlyList<TableReading> Tables
)
{
    // Few enough to take in at a glance.
    private const int SamplesPerType = 2;
    private const int ProblemsShown = 10;

    public string Summary
    {
        get
        {
            var counts = Records.Select(pair => $"{pair.Value} {pair.Key}").DefaultIfEmpty("no");
            return $"{string.Join(", ", counts)} records; {Rejected} bad rows";
        }
    }

    public static FilePreview Of(InputFile file) => Of(file, RecordFile.Read(file));

    /// <param name="records">The file's, for one that is read together with others.</param>
    public static FilePreview Of(InputFile file, IEnumerable<ParsedRecord> records)
    {
        var counts = new Dictionary<string, long>();
        var sample = new List<JsonElement>();
        var rejected = 0L;
        var problems = new List<string>();
        foreach (var parsed in records)
        {
            if (parsed.Record is { } record)
            {
                counts[record.Type] = counts.GetValueOrDefault(record.Type) + 1;
                if (counts[record.Type] <= SamplesPerType)
                {
                    sample.Add(JsonSerializer.Deserialize<JsonElement>(PipelineJson.ToMessage(record)));
                }
            }
            else
            {
                rejected++;
                if (rejected <= ProblemsShown)
                {
                    problems.Add($"line {parsed.Line}: {parsed.Error}");
                }
            }
        }

        return new FilePreview(
            file.Name,
            file.Understanding,
            file.Warnings,
            counts,
            rejected,
            sample,
            problems,
            file.Tables
        );
    }
}
