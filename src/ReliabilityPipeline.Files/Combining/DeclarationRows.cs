using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>
/// Makes one declaration of each part or vehicle from a list's rows. Rows that agree add to each other. Of rows that
/// conflict, the one that is marked as preferred holds, and otherwise the user chooses a rule.
/// </summary>
/// <param name="isIncidental">The rows are about something else, such as counts, so a conflict stops nothing.</param>
internal sealed class DeclarationRows(InputFile file, Declarations declared, string type, bool isIncidental)
{
    private static readonly string[] Uncompared = Lexicon.Words("fields", "uncompared");

    private static readonly Answer[] Rules =
    [
        Answer.Map("prefer:=first", "the first row holds"),
        Answer.Map("prefer:=last", "the last row holds"),
        Answer.Map("prefer:=slowest", "that with the longest lead time"),
        Answer.Map("prefer:=cheapest", "that with the lowest price"),
    ];

    private bool _hasWarned;

    public IEnumerable<RecordDraft> Combine(IEnumerable<RecordDraft> drafts) =>
        drafts.Holding(
            draft => draft.Type == type && draft.Text(type) is not null && draft.Text("id") is null && !draft.IsVoid,
            rows => WithSuccessors([.. rows.GroupBy(row => row.Text(type)).Select(same => Choose([.. same]))])
        );

    /// <summary>A row names its part's successor, and a record the numbers that it replaces.</summary>
    private IEnumerable<RecordDraft> WithSuccessors(List<RecordDraft> parts)
    {
        var byName = parts.DistinctBy(part => part.Key("component")).ToDictionary(part => part.Key("component"));
        var added = new List<RecordDraft>();
        var replaced = parts.Where(part => !new Cell(part.Text("replacedBy")).IsMissing);
        foreach (var older in replaced.Where(part => part.Key("replacedBy") != part.Key("component")))
        {
            if (!byName.TryGetValue(older.Key("replacedBy"), out var successor))
            {
                // A new number starts with the terms of the old one.
                successor = declared.IsStored(older.Text("replacedBy")!) ? older with { Json = [] } : older.Copy();
                successor.Json.Remove("replaces");
                successor.Set("type", type);
                successor.Set("component", older.Text("replacedBy"));
                byName[older.Key("replacedBy")] = successor;
                added.Add(successor);
            }

            (successor.Json["replaces"] ??= new JsonArray()).AsArray().Add(older.Text("component"));
        }

        return parts.Concat(added);
    }

    private static string? Conflict(List<RecordDraft> rows) =>
        rows.SelectMany(row => row.Json)
            .Where(field => field.Value is not (null or JsonArray) && !Uncompared.Contains(field.Key))
            .GroupBy(field => field.Key, field => NameKeys.TwinKey(field.Value!.ToString()))
            .FirstOrDefault(values => values.Distinct().Count() > 1)
            ?.Key;

    /// <summary>A list, such as of fault codes or models, may be given one entry to a row.</summary>
    private static RecordDraft Merged(List<RecordDraft> rows)
    {
        var merged = rows[0].Copy();
        var stated = rows.SelectMany(row => row.Json).Where(field => field.Value is not null);
        foreach (var field in stated.GroupBy(field => field.Key, field => field.Value!))
        {
            var entries = field.OfType<JsonArray>().SelectMany(list => list).DistinctBy(entry => entry?.ToString());
            var list = new JsonArray([.. entries.Select(entry => entry?.DeepClone())]);
            merged.Json[field.Key] = field.First() is JsonArray ? list : field.First().DeepClone();
        }

        return merged;
    }

    private RecordDraft Choose(List<RecordDraft> all)
    {
        var preferred = all.FindAll(row =>
            row.Key("preferred") is "x" or "preferred" or "primary"
            || EventColumn.HasFailed(row.Key("preferred"), meansCensored: false) is true
        );
        var rows = preferred.Count > 0 ? preferred : all;
        if (Conflict(rows) is not { } field)
        {
            return rows is [var only] ? only : Merged(rows);
        }

        var source = rows[0].Sources!.FirstOrDefault(source => source.Key.Split('.')[0] == field).Value;
        var heading = Names.Quote(source is { Column: >= 0 } ? rows[0].Header[source.Column] : field);
        var lines = string.Join(" and ", rows.Take(2).Select(row => row.Row.Line));
        var conflict =
            $"the rows for {Names.Quote(rows[0].Text(type)!)}, as on lines {lines}, differ in column {heading}";

        if (isIncidental && !_hasWarned)
        {
            file.Warn($"{conflict}; of such rows, that with the longest lead time holds");
            _hasWarned = true;
        }

        return (rows[0].Text("prefer") ?? (isIncidental ? "slowest" : null)) switch
        {
            "first" => rows[0],
            "last" => rows[^1],
            "slowest" => rows.MaxBy(row => (row.Number("leadTimeDays"), row.Number("unitCost")))!,
            "cheapest" => rows.MinBy(row => (row.Number("unitCost") ?? double.MaxValue, row.Number("leadTimeDays")))!,
            _ => throw file.Ask(conflict, type == ComponentRecord.TypeName ? Rules : Rules[..2]),
        };
    }
}
