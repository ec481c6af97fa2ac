using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>
/// One way of making records from a row. A row enters, and its <see cref="RecordDraft"/>s leave, with their numbers,
/// dates and units converted: mostly one, and none if the row is not for it.
/// </summary>
/// <remarks>
/// It looks at one row at a time, and only after <see cref="Settle"/>. A needed cell that cannot be read gives a draft
/// that says why, so that the row becomes a reject and its neighbours go on.
/// </remarks>
internal sealed class RecordDrafter
{
    private readonly Table _table;
    private readonly Func<Row, bool> _admits;
    private readonly RecordTemplate _template;
    private readonly int[] _entryColumns;
    private readonly string[] _optional;
    private readonly Dictionary<string, PlaceholderDates> _placeholders = [];

    /// <param name="columns">Null when each row names its own type; its cells are then taken as they are.</param>
    public RecordDrafter(
        Table table,
        Conventions conventions,
        RecordMapping mapping,
        Dictionary<string, FieldSource> sources,
        RecordColumns? columns = null,
        FieldUnits? units = null
    )
    {
        _table = table;
        Columns = columns;
        Units = units;
        Sources = sources;
        Type = columns is null ? null : sources["type"].Constant.ToString();
        Unreadable = new UnreadableCells(table);
        _entryColumns = EntryColumns();
        var read = sources.Where(pair => pair.Value.Column >= 0 && !mapping.Values.ContainsKey(pair.Key));
        var fed = columns is null ? [] : read.ToDictionary();
        _optional = [.. fed.Keys.Where(field => Fields.IsOptional(field, Type))];
        foreach (var (field, source) in fed.Where(pair => Fields.KindOf(pair.Key) == FieldKind.Time))
        {
            _placeholders[field] = new PlaceholderDates(conventions.Date(source.Column));
            sources[field] = source with { IsBlankIn = row => IsPlaceholderToSkip(field, row) };
        }

        if (Type is WarrantyRecord.TypeName or IssueRecord.TypeName)
        {
            var quantities = fed.TryGetValue("count", out var count) ? conventions.Number(count.Column) : null;
            Movements = new Movements(columns!, quantities);
        }

        _admits = MappedRows.Filter(table, mapping);
        _template = new RecordTemplate(table, conventions, sources, mapping, units);
    }

    /// <summary>Null when each row names its own.</summary>
    public string? Type { get; }

    public Dictionary<string, FieldSource> Sources { get; }

    public RecordColumns? Columns { get; }

    public FieldUnits? Units { get; }

    /// <summary>Each pass starts with a new tally.</summary>
    public UnreadableCells Unreadable { get; set; }

    /// <summary>Null unless its records are claims or issues.</summary>
    public Movements? Movements { get; }

    /// <summary>The rows that it is for.</summary>
    public IEnumerable<Row> Rows => _table.Rows.Where(row => row.Problem is null && _admits(row));

    /// <summary>The row also declares a vehicle, which may have had no claim.</summary>
    public bool IsOptional { get; init; }

    /// <summary>What a layout makes of a filled draft, in place of the rules for its type.</summary>
    public Func<RecordDraft, LeftOutRows, IEnumerable<RecordDraft>>? Shape { get; init; }

    /// <summary>Call it once the table's conventions are settled.</summary>
    public void Settle()
    {
        foreach (var placeholders in _placeholders.Values)
        {
            placeholders.Settle(_table);
        }

        Movements?.Settle(Rows, mayHoldReceipts: Type == IssueRecord.TypeName);
    }

    public List<RecordDraft> DraftsOf(Row row, LeftOutRows leftOut)
    {
        var hasNoEntry = _entryColumns.Length > 0 && Array.TrueForAll(_entryColumns, column => row[column].IsEmpty);
        if (!_admits(row) || hasNoEntry)
        {
            leftOut.Add("row", "with an empty list", _admits(row) ? 1 : 0);
            return [];
        }

        var draft = new RecordDraft([], row) { Header = _table.Header, Sources = Sources };
        try
        {
            Fill(draft);
            return Columns is null ? [draft] : [.. Shape?.Invoke(draft, leftOut) ?? Finish(draft, leftOut)];
        }
        catch (FormatException bad)
        {
            return [draft.Refused(bad.Message)];
        }
    }

    private void Fill(RecordDraft draft)
    {
        var causes = _template.Fill(draft);

        // One bad term must not cost a part its level.
        while (
            Type == ComponentRecord.TypeName
            && RecordParser.Parse(draft.Serialised().Bytes, idIsOptional: true).Error is { } error
            && RecordDraft.FieldIn(error).Split('.')[0] is var term
            && Array.Find(_optional, field => field.Split('.')[0] == term) is { } field
            && draft.Json.Remove(term)
        )
        {
            causes.TryAdd(field, error);
        }

        foreach (var field in _optional)
        {
            causes.Remove(field, out var cause);
            Unreadable.Count(draft, field, cause);
        }

        if (causes.Count > 0)
        {
            throw new FormatException(causes.Values.First());
        }
    }

    /// <summary>The columns in use whose values are the entries of the innermost list or split cell.</summary>
    private int[] EntryColumns()
    {
        var depth = _table.Header.Select(ColumnExpression.DepthOf).DefaultIfEmpty().Max();
        if (depth == 0 || Type is VehicleRecord.TypeName or ComponentRecord.TypeName)
        {
            return [];
        }

        var columns = Sources.Values.Select(source => source.Column).Where(column => column >= 0);
        int[] entries = [.. columns.Where(column => ColumnExpression.DepthOf(_table.Header[column]) == depth)];
        var list = _table.Header.First(heading => ColumnExpression.DepthOf(heading) == depth);
        return entries.Length > 0
            ? entries
            : throw _table.File.Ask(
                $"each entry of {Names.Quote(list)} would repeat its row's {Type} record, which has no field for it",
                Answer.Type(DiagnosticRecord.TypeName, "the entries are fault codes")
            );
    }

    /// <summary>An event keeps its placeholder, and so is set aside or refused where the user can find it.</summary>
    private bool IsPlaceholderToSkip(string field, Row row)
    {
        var placeholders = _placeholders[field];
        if (!placeholders.IsIn(row))
        {
            return false;
        }

        var isNeeded = field == "at" && !IsOptional;
        var consequence =
            isNeeded ? "which dates nothing"
            : field == "inServiceAt" ? "so those vehicles' dates are estimated"
            : "which is taken as no date";
        _table.File.Warn($"column {placeholders.Name} has the placeholder {placeholders.Shown(row)}, {consequence}");
        return !isNeeded;
    }

    /// <summary>What a filled template stands for: mostly itself, but also nothing or other records.</summary>
    private IEnumerable<RecordDraft> Finish(RecordDraft draft, LeftOutRows leftOut)
    {
        var record = draft.Json;
        var hasUnknownDelivery = _placeholders.GetValueOrDefault("inServiceAt")?.IsIn(draft.Row)
            ?? _placeholders.GetValueOrDefault("builtAt")?.IsIn(draft.Row);
        if (Type == VehicleRecord.TypeName && record["inServiceAt"] is null && hasUnknownDelivery is true)
        {
            record["builtAt"] ??= RecordDraft.TimeText(UnknownDelivery.Mark);
        }

        if (Type == WarrantyRecord.TypeName && draft.Text("event") is "false" or "0")
        {
            return ReadingOfSurvivor(draft);
        }

        if (IsOptional && record["at"] is null && record["counters"] is null && record["event"] is null)
        {
            return [];
        }

        if (Movements is not null && Says("charge"))
        {
            leftOut.Add("line", "of labour or other charges", 1);
            var isOfClaim = Type == WarrantyRecord.TypeName && !Says("cancelled");
            return isOfClaim ? [draft with { IsCharge = true }] : [];
        }

        draft.Set("takesSpare", Type == WarrantyRecord.TypeName && Says("mended") ? false : null);
        var drafts = Movements?.Split(draft, leftOut) ?? [draft];
        return drafts.Select(one => RowRules.Apply(one, Columns!, leftOut));

        bool Says(string meaning) => Columns!.Marks.Exists(mark => mark.MeaningIn(draft.Row) == meaning);
    }

    /// <summary>A survivor's row still tells the vehicle's mileage, if it says when that was read.</summary>
    private static RecordDraft[] ReadingOfSurvivor(RecordDraft survivor)
    {
        if (survivor.Json["counters"] is not null && survivor.Json["at"] is null)
        {
            throw new FormatException(
                "the survivor has a mileage but no date for it; give the date of the export, "
                    + "as in --map at:=2025-12-31, in a mapping for survivors"
            );
        }

        var fields = survivor.Json.Where(field => field.Key is "vehicle" or "at" or "counters");
        var reading = new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, field.Value?.DeepClone())))
        {
            ["type"] = UsageRecord.TypeName,
        };
        return reading["counters"] is null ? [] : [survivor with { Json = reading }];
    }
}
