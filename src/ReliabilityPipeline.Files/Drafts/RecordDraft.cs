using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>The JSON of a record, which other rows of its table may still change, and the row that gave it.</summary>
internal sealed record RecordDraft(JsonObject Json, Row Row)
{
    public string? Type => Text("type")?.ToLowerInvariant();

    public bool IsVoid => Text("void") == "true";

    /// <summary>Stands for a row that cannot be read, to be kept as a reject.</summary>
    public static RecordDraft Unreadable(Row row, string cause)
    {
        var cells = new JsonArray([.. row.Cells.Select(cell => JsonValue.Create(cell.Text))]);
        return new RecordDraft(new JsonObject { [RecordParser.UnreadableField] = cause, ["row"] = cells }, row);
    }

    public string? Text(string field) => Json[field]?.ToString();

    /// <summary>Equal for names that differ only in case, spacing or Unicode form.</summary>
    public string Key(string field) => NameKeys.TwinKey(Text(field) ?? "");

    public double? Number(string field) =>
        double.TryParse(Text(field), System.Globalization.CultureInfo.InvariantCulture, out var number) ? number : null;

    public RecordDraft Copy() => this with { Json = Json.DeepClone().AsObject() };
}
