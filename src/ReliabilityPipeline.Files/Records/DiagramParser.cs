using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Files.Records;

/// <summary>Reads a system's diagram, given under <c>diagram</c> or directly in the record.</summary>
internal static class DiagramParser
{
    public static SystemRecord System(JsonFields fields, string id, int revision)
    {
        var name = fields.RequiredName("system");
        var record = new SystemRecord
        {
            Id = id,
            Revision = revision,
            System = name,
            Diagram = fields.Take("diagram") is { } diagram ? Block(fields, "diagram", diagram) : Block(fields),
        };
        return record with { MissionDays = fields.Positive("missionDays") ?? record.MissionDays };
    }

    private static DiagramBlock Block(JsonFields parent, string field, JsonElement value) =>
        value.ValueKind == JsonValueKind.Object
            ? parent.ObjectOf(field, value, Block)
            : new DiagramBlock(parent.NameOf(field, value) ?? throw parent.Error(field, "is blank"));

    private static DiagramBlock Block(JsonFields fields)
    {
        var block = new DiagramBlock(
            fields.Name("member") ?? fields.Name("component") ?? fields.Name("system"),
            Blocks(fields, "series"),
            Blocks(fields, "parallel"),
            fields.Take("kOutOfN") switch
            {
                null => null,
                { ValueKind: JsonValueKind.Object } nested => fields.ObjectOf("kOutOfN", nested, inner =>
                    Vote(inner, inner.Whole("k", 1, Limits.Entries), null)
                ),
                { ValueKind: JsonValueKind.Number } k => Vote(fields, k.TryGetInt32(out var needed) ? needed : 0, null),
                { } list => Vote(
                    fields,
                    fields.Whole("k", 1, Limits.Entries),
                    fields.ListOf("kOutOfN", list, (item, value) => Block(fields, item, value))
                ),
            }
        );
        return
            new object?[] { block.Member, block.Series, block.Parallel, block.KOutOfN }.Count(part => part is not null)
            == 1
            ? block
            : throw fields.Error("series", "or one of 'parallel', 'kOutOfN' and 'member' is required, and only one");
    }

    private static KOutOfN Vote(JsonFields fields, int? k, List<DiagramBlock>? blocks)
    {
        blocks ??= Blocks(fields, "of")
            ?? Blocks(fields, "members")
            ?? Blocks(fields, "blocks")
            ?? throw fields.Missing("of");
        return k >= 1 && k <= blocks.Count
            ? new KOutOfN(k.Value, blocks)
            : throw fields.Error("k", $"must be a whole number between 1 and the {blocks.Count} blocks given");
    }

    private static List<DiagramBlock>? Blocks(JsonFields fields, string field)
    {
        var blocks = fields.List(field, (item, value) => Block(fields, item, value));
        return blocks is [] ? throw fields.Error(field, "is empty") : blocks;
    }
}
