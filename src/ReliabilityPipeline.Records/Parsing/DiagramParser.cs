using System.Text.Json;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>Reads a system's diagram, given under <c>diagram</c> or directly in the record.</summary>
public static class DiagramParser
{
    public static SystemRecord System(JsonFields fields, string id, int revision)
    {
        var name = fields.RequiredName("system");
        var diagram = fields.Take("diagram") is { } nested ? BlockOrName(fields, "diagram", nested) : Block(fields);
        var defaults = new SystemRecord
        {
            Id = id,
            Revision = revision,
            System = name,
            Diagram = diagram,
        };
        return defaults with { MissionDays = fields.Positive("missionDays") ?? defaults.MissionDays };
    }

    private static DiagramBlock BlockOrName(JsonFields parent, string field, JsonElement value)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            return parent.NestedOf(field, value, Block);
        }

        var member = parent.NameOf(field, value) ?? throw parent.Error(field, "is blank");
        return new DiagramBlock(member);
    }

    private static DiagramBlock Block(JsonFields fields)
    {
        var member = fields.Name("member") ?? fields.Name("component") ?? fields.Name("system");
        var series = Blocks(fields, "series");
        var parallel = Blocks(fields, "parallel");
        var vote = Vote(fields);

        object?[] forms = [member, series, parallel, vote];
        if (forms.Count(form => form is not null) != 1)
        {
            throw fields.Error("series", "or one of 'parallel', 'kOutOfN' and 'member' is required, and only one");
        }

        return new DiagramBlock(member, series, parallel, vote);
    }

    /// <summary>The field <c>kOutOfN</c> holds k and the blocks, or one of them with the other beside it.</summary>
    private static KOutOfN? Vote(JsonFields fields)
    {
        if (fields.Take("kOutOfN") is not { } value)
        {
            return null;
        }

        if (value.ValueKind == JsonValueKind.Object)
        {
            return fields.NestedOf("kOutOfN", value, inner => CheckedVote(inner, Needed(inner), Voters(inner)));
        }

        if (value.ValueKind == JsonValueKind.Number)
        {
            int? given = value.TryGetInt32(out var whole) ? whole : null;
            return CheckedVote(fields, given, Voters(fields));
        }

        var needed = Needed(fields);
        var voters = fields.ListOf("kOutOfN", value, (item, block) => BlockOrName(fields, item, block));
        return CheckedVote(fields, needed, voters);
    }

    private static int? Needed(JsonFields fields) => fields.Whole("k", 1, Limits.Entries);

    private static List<DiagramBlock> Voters(JsonFields fields) =>
        Blocks(fields, "of") ?? Blocks(fields, "members") ?? Blocks(fields, "blocks") ?? throw fields.Missing("of");

    private static KOutOfN CheckedVote(JsonFields fields, int? needed, List<DiagramBlock> voters)
    {
        if (needed is null || needed < 1 || needed > voters.Count)
        {
            throw fields.Error("k", $"must be a whole number between 1 and the {voters.Count} blocks given");
        }

        return new KOutOfN(needed.Value, voters);
    }

    private static List<DiagramBlock>? Blocks(JsonFields fields, string field)
    {
        var blocks = fields.List(field, (item, value) => BlockOrName(fields, item, value));
        if (blocks is [])
        {
            throw fields.Error(field, "is empty");
        }

        return blocks;
    }
}
