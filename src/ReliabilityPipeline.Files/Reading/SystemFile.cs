using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>A member of a system file: a known model, or a lifetime file to fit.</summary>
/// <param name="UsagePerDay">On the model's scale.</param>
public sealed record SystemFileMember(
    ModelSpec? Model = null,
    string? Lifetimes = null,
    IReadOnlyList<string>? Families = null,
    double UsagePerDay = 1
);

/// <summary>
/// Systems with their members' models: <c>components</c>, and either one system's fields or a list of <c>systems</c>.
/// </summary>
public sealed record SystemFile(
    IReadOnlyDictionary<string, SystemFileMember> Components,
    IReadOnlyList<SystemRecord> Systems
)
{
    /// <summary>Null if the file is not of this form, but a file of records.</summary>
    public static SystemFile? TryRead(InputFile file)
    {
        if (WorkbookTable.IsWorkbook(file) || !StartsLikeSystemFile(new TextSource(file).Start))
        {
            return null;
        }

        var root = JsonFile.Read<JsonElement>(file);
        return root.TryGetProperty("components", out var members)
            ? new SystemFile(ReadComponents(file, members), ReadSystems(file, root))
            : null;
    }

    private static bool StartsLikeSystemFile(string start) =>
        start.AsSpan().TrimStart() is ['{', ..] && start.Contains("\"components\"", StringComparison.Ordinal);

    private static Dictionary<string, SystemFileMember> ReadComponents(InputFile file, JsonElement members)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(members);
        var components = JsonFile.Parse<Dictionary<string, SystemFileMember>>(json, $"{file.Name} (components)");
        foreach (var (name, member) in components)
        {
            var needs = "needs either a model or lifetimes, and a usagePerDay above 0";
            var isComplete = member is { UsagePerDay: > 0 } && (member.Model is null) != (member.Lifetimes is null);
            file.RefuseIf(!isComplete, $"component {Names.Quote(name)} {needs}");
        }

        return components;
    }

    private static List<SystemRecord> ReadSystems(InputFile file, JsonElement root)
    {
        try
        {
            var fields = new JsonFields(root);
            var listed = fields.List("systems", (item, value) => ReadListed(fields, item, value));
            return listed ?? [DiagramParser.System(fields, id: "system", revision: 1)];
        }
        catch (InvalidInputException invalid)
        {
            throw file.Error(invalid.Message);
        }
    }

    private static SystemRecord ReadListed(JsonFields parent, string item, JsonElement value) =>
        parent.NestedOf(item, value, system => DiagramParser.System(system, id: item, revision: 1));
}
