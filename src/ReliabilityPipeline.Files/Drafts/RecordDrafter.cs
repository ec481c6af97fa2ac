using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>
/// One way of making a record from a row. A row enters, and a <see cref="RecordDraft"/> leaves, with its numbers, dates
/// and units converted; or nothing, if the row is not for it.
/// </summary>
/// <remarks>
/// It looks at one row at a time, and only after <see cref="Settle"/>. A cell that cannot be read gives a draft that
/// says why, so that the row becomes a reject and its neighbours go on.
/// </remarks>
internal sealed class RecordDrafter
{
    private readonly Table _table;
    private readonly RowFilter _filter;
    private readonly RecordTemplate _template;
    private readonly int[] _entryColumns;
    private readonly Dictionary<string, PlaceholderDates> _placeholders = [];

    /// <param name="type">Null when each row names its own.</param>
    /// <param name="columns">Null when each row names its own type; its cells are then taken as they are.</param>
    public RecordDrafter(
        Table table,
        Conventions conventions,
        RecordMapping mapping,
        string? type,
        Dictionary<string, FieldSource> sources,
        RecordColumns? columns
    )
    {
        _table = table;
        Columns = columns;
        Type = type;
        Sources = sources;
        _entryColumns = EntryColumns();

        foreach (var (field, source) in sources.Where(pair => columns is not null && pair.Value.Column >= 0).ToList())
        {
            if (Vocabulary.Records.KindOf(field) == FieldKind.Time && !mapping.Values.ContainsKey(field))
            {
                _placeholders[field] = new PlaceholderDates(
                    conventions.Date(source.Column),
                    columns!.Profiles[source.Column]
                );
                sources[field] = source with { IsBlankIn = row => IsPlaceholderToSkip(field, row) };
            }
        }

        if (columns is not null && type is WarrantyRecord.TypeName or IssueRecord.TypeName)
        {
            var quantities =
                columns.ColumnOf("count") is { } count && !mapping.Values.ContainsKey("count")
                    ? conventions.Number(count.Column)
                    : null;
            Movements = new Movements(table, columns, quantities);
        }

        _filter = new RowFilter(table, mapping);
        _template = new RecordTemplate(table, conventions, sources, mapping);
    }

    public string? Type { get; }

    public Dictionary<string, FieldSource> Sources { get; }

    /// <summary>Null when each row names its own type.</summary>
    public RecordColumns? Columns { get; }

    /// <summary>Null unless its records are claims or issues.</summary>
    public Movements? Movements { get; }

    /// <summary>The rows that it is for.</summary>
    public IEnumerable<Row> Rows => _table.Rows.Where(row => row.Problem is null && _filter.Admits(row));

    public ColumnUnits? Units { get; init; }

    /// <summary>The row also declares a vehicle, which may have had no claim.</summary>
    public bool IsOptional { get; init; }

    public IEnumerable<int> ConditionColumns => _filter.Columns;

    public IEnumerable<CancellationColumn> Cancellations => Movements is null ? [] : Columns!.Cancellations;

    public IEnumerable<string> Remarks =>
        Movements is { AreIssuesNegative: true } ? [$"issues are negative in {Columns!.ColumnOf("count")!.Name}"] : [];

    /// <summary>Call it once the table's conventions are settled.</summary>
    public void Settle()
    {
        foreach (var placeholders in _placeholders.Values)
        {
            placeholders.Settle(_table);
        }

        Movements?.Settle(Rows, mayHoldReceipts: Type == IssueRecord.TypeName);
    }

    /// <summary>Null if the row gives no record in this way.</summary>
    public RecordDraft? DraftOf(Row row, LeftOutRows leftOut)
    {
        if (!_filter.Admits(row))
        {
            return null;
        }

        if (_entryColumns.Length > 0 && Array.TrueForAll(_entryColumns, column => row[column].IsEmpty))
        {
            leftOut.Add("row", "with an empty list", 1);
            return null;
        }

        try
        {
            return Finish(new RecordDraft(_template.Fill(row), row), leftOut);
        }
        catch (FormatException bad)
        {
            return RecordDraft.Unreadable(row, bad.Message);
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
        if (entries.Length == 0)
        {
            var list = _table.Header.First(heading => ColumnExpression.DepthOf(heading) == depth);
            throw _table.File.Error(
                $"each entry of {Names.Quote(list)} would repeat its row's {Type} record, which has no field for it; "
                    + "give the type that has, as in --map type:=diagnostic"
            );
        }

        return entries;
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
        var column = placeholders.Profile;
        _table.File.Warn($"column {column.Name} has the placeholder {placeholders.Shown(row)}, {consequence}");
        return !isNeeded;
    }

    /// <summary>What a filled template stands for: mostly itself, but also nothing or another record.</summary>
    private RecordDraft? Finish(RecordDraft draft, LeftOutRows leftOut)
    {
        var record = draft.Json;
        Units?.Convert(record);

        var hasExactTimes = Sources.ContainsKey("time") && !Sources.ContainsKey("lower");
        var hasEventColumn = Sources.ContainsKey("event") || Sources.ContainsKey(Vocabulary.Censored);
        if (Type == LifetimeRecord.TypeName && hasExactTimes && hasEventColumn && !record.ContainsKey("event"))
        {
            throw new FormatException("'event' is empty");
        }

        if (
            Type == VehicleRecord.TypeName
            && record["inServiceAt"] is null
            && _placeholders.Values.Any(dates => dates.IsIn(draft.Row))
        )
        {
            var isUnknown = _placeholders.GetValueOrDefault("inServiceAt")?.IsIn(draft.Row)
                ?? Sources.ContainsKey("builtAt");
            if (isUnknown)
            {
                record["builtAt"] ??= RecordTemplate.TimeText(UnknownDelivery.Mark);
            }
        }

        if (draft.Type == WarrantyRecord.TypeName && draft.Text("event") is "false" or "0")
        {
            return ReadingOfSurvivor(draft);
        }

        var saysNothingHappened = record["at"] is null && record["counters"] is null && record["event"] is null;
        if ((IsOptional && saysNothingHappened) || !Stands(draft, leftOut))
        {
            return null;
        }

        return draft.Type == IssueRecord.TypeName ? WithQuantity(draft) : draft;
    }

    /// <summary>A cancelled row is kept as a retraction, as an earlier file may have had it standing.</summary>
    private bool Stands(RecordDraft draft, LeftOutRows leftOut)
    {
        if (Movements?.Orient(draft) is false)
        {
            leftOut.Add("row", "of receipts, transfers or adjustments", 1);
            return false;
        }

        if (Cancellations.FirstOrDefault(cancellation => cancellation.Marks(draft.Row)) is { } cancelled)
        {
            leftOut.Add("row", $"marked as cancelled in {Names.Quote(_table.Header[cancelled.Column])}", 1);
            draft.Json["void"] = true;
        }

        return true;
    }

    /// <summary>
    /// The column that counts lifetimes and claims is an issue's quantity. An empty one is not one spare.
    /// </summary>
    private RecordDraft WithQuantity(RecordDraft issue)
    {
        if (issue.Json.TryGetPropertyValue("count", out var count))
        {
            issue.Json.Remove("count");
            issue.Json.TryAdd("quantity", count);
        }
        else if (Type == IssueRecord.TypeName && Sources.ContainsKey("count"))
        {
            throw new FormatException("the quantity is empty");
        }

        return issue;
    }

    /// <summary>A survivor's row still tells the vehicle's mileage, if it says when that was read.</summary>
    private static RecordDraft? ReadingOfSurvivor(RecordDraft survivor)
    {
        if (survivor.Json["counters"] is not { } counters)
        {
            return null;
        }

        if (survivor.Json["at"] is not { } at)
        {
            throw new FormatException(
                "the survivor has a mileage but no date for it; "
                    + "give the date of the export, as in --map at:=2025-12-31, in a mapping for survivors"
            );
        }

        var reading = new JsonObject
        {
            ["type"] = UsageRecord.TypeName,
            ["vehicle"] = survivor.Json["vehicle"]?.DeepClone(),
            ["at"] = at.DeepClone(),
            ["counters"] = counters.DeepClone(),
        };
        return survivor with { Json = reading };
    }
}
