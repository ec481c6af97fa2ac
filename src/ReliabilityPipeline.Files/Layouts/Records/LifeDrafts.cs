using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Lifetimes;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Layouts.Records;

/// <summary>Gives an import the lives in a table as <c>fit</c> finds them, on the scale of their part.</summary>
internal sealed class LifeDrafts
{
    private readonly LifeReader[] _readers;
    private readonly string _ageField;
    private readonly Func<Row, Row> _translate;

    public LifeDrafts(RecordColumns columns, Conventions conventions)
    {
        var mapping = columns.Mapping with
        {
            Columns = OfLives(columns.Mapping.Columns),
            Set = OfLives(columns.Mapping.Set),
            Values = OfLives(columns.Mapping.Values),
            When = new Dictionary<string, string[]>(),
            Words = new Dictionary<string, Dictionary<string, string>>(),
        };
        var others = columns.Sources.Where(pair => !Fields.IsIn(pair.Key, "of lives") && pair.Key != "mode");
        var binding = new ColumnBinding(columns.Table, Vocabulary.Lifetimes, mapping, field => field != "component");
        var translated = (Table some) => MappedRows.Of(some, mapping, field => binding.ColumnSource(field)?.Column);
        var table = translated(columns.Table);
        var reserved = others
            .Select(pair => pair.Value.Column)
            .Concat(MappedRows.ColumnsSetAside(table, columns.Mapping));
        var lives = LifeColumns.Of(table, binding, mapping, reserved);
        _readers = LifeReader.AllOf(lives, conventions);
        _ageField = lives.Has("time") ? "time" : "lower";
        _translate = row => translated(table with { Rows = [row] }).Rows.Single();

        OfLives(columns.Sources).Keys.ToList().ForEach(field => columns.Sources.Remove(field));
        lives.Sources.ToList().ForEach(pair => columns.Sources[pair.Key] = pair.Value);
        if (lives.Survivors is var (_, survivors))
        {
            columns.Sources["censored"] = survivors;
        }
    }

    public IEnumerable<RecordDraft> Of(RecordDraft draft, FieldUnits units, LeftOutRows leftOut)
    {
        var factor = units.FactorToScale(draft, _ageField);
        var row = _translate(draft.Row);
        var lives = _readers.Where(reader => reader.IsIn(row)).Select(reader => reader.Read(row)).ToList();
        leftOut.Add("row", "of units that were dead on arrival", lives.RemoveAll(life => life.Upper == 0));
        foreach (var (place, life) in lives.Index().Where(life => life.Item.Count > 0 || lives.Count == 1))
        {
            var record = draft.Copy();
            var hasTime = _ageField == "time" && (life.IsExact || life.IsSurvivor);
            record.Set(hasTime ? "time" : "lower", life.Lower * factor);
            record.Set("upper", hasTime || life.IsSurvivor ? null : life.Upper * factor);
            record.Set("event", hasTime ? !life.IsSurvivor : null);
            record.Set("entry", life.Entry * factor);
            record.Set("count", life.Count);
            record.Set("id", place > 0 && draft.Text("id") is { } id ? $"{id}#{place + 1}" : null);
            yield return record;
        }
    }

    private static Dictionary<string, T> OfLives<T>(IReadOnlyDictionary<string, T> byField) =>
        byField.Where(pair => Fields.IsIn(pair.Key, "of lives")).ToDictionary();
}
