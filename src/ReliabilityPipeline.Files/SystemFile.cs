using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Files;

/// <summary>A member of a system file: a known model, or a lifetime file to fit.</summary>
/// <param name="UsagePerDay">On the model's scale.</param>
public sealed record SystemFileMember(
    ModelSpec? Model = null,
    string? Lifetimes = null,
    IReadOnlyList<string>? Families = null,
    double UsagePerDay = 1
);

/// <summary>Systems with their members' models: <c>components</c>, and either one system's fields or a list of <c>systems</c>.</summary>
public sealed record SystemFile(
    IReadOnlyDictionary<string, SystemFileMember> Components,
    IReadOnlyList<SystemRecord> Systems
)
{
    /// <summary>Null if the file is not of this form, but a file of records.</summary>
    public static SystemFile? TryRead(InputFile file)
    {
        if (
            Tables.WorkbookTable.IsWorkbook(file)
            || new Tables.TextSource(file).Start is var start
                && !(
                    start.AsSpan().TrimStart() is ['{', ..]
                    && start.Contains("\"components\"", StringComparison.Ordinal)
                )
        )
        {
            return null;
        }

        var root = JsonFile.Read<JsonElement>(file);
        if (!root.TryGetProperty("components", out var members))
        {
            return null;
        }

        var components = JsonFile.Parse<Dictionary<string, SystemFileMember>>(
            JsonSerializer.SerializeToUtf8Bytes(members),
            $"{file.Name} (components)"
        );
        if (
            components
                .FirstOrDefault(pair =>
                    pair.Value is not { UsagePerDay: > 0 } || pair.Value.Model is null == pair.Value.Lifetimes is null
                )
                .Key is
            { } wrong
        )
        {
            throw file.Error(
                $"component {Names.Quote(wrong)} needs either a model or lifetimes, and a usagePerDay above 0"
            );
        }

        try
        {
            var fields = new JsonFields(root);
            return new SystemFile(
                components,
                fields.List("systems", (item, value) =>
                    fields.ObjectOf(item, value, system => DiagramParser.System(system, item, 1))
                ) ?? [DiagramParser.System(fields, "system", 1)]
            );
        }
        catch (InvalidInputException invalid)
        {
            throw file.Error(invalid.Message);
        }
    }
}
