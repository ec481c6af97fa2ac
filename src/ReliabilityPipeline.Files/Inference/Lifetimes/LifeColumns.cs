using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>
/// Which column of a table of lives feeds which field. The fields that the mapping and the known headings give enter,
/// and leave confirmed or completed by the columns' values.
/// </summary>
internal sealed class LifeColumns
{
    private readonly HashSet<string> _mappedFields;
    private readonly HashSet<int> _reserved;

    /// <param name="reserved">Columns that the user has given another use, such as grouping.</param>
    private LifeColumns(
        Table table,
        Dictionary<string, FieldSource> sources,
        RecordMapping mapping,
        IEnumerable<int> reserved
    )
    {
        Table = table;
        Sources = sources;
        _reserved = [.. reserved];

        var named = mapping.Columns.Keys.Concat(mapping.Set.Keys);
        _mappedFields = [.. named.Select(name => Vocabulary.Lifetimes.Find(name)?.Field ?? name)];

        var rows = TellingRows();
        All = [.. table.Header.Select((name, at) => new SampledColumn(at, name, [.. rows.Select(row => row[at])]))];
    }

    public Table Table { get; }

    public Dictionary<string, FieldSource> Sources { get; }

    /// <summary>Where each row also gives survivors: the column of their ages, or of their number.</summary>
    public KeyValuePair<string, FieldSource>? Survivors { get; set; }

    public List<SampledColumn> All { get; }

    /// <summary>The columns that have no meaning yet.</summary>
    public List<SampledColumn> Free =>
        All.FindAll(column => !IsUsed(column.Index) && !_reserved.Contains(column.Index));

    public bool HasEvents => Has("event") || Has(Vocabulary.Censored);

    public SampledColumn? this[string field] =>
        Sources.GetValueOrDefault(field) is { Column: >= 0 } source ? All[source.Column] : null;

    /// <exception cref="InvalidInputException">Two readings are plausible, and would give different lives.</exception>
    public static LifeColumns Of(
        Table table,
        Dictionary<string, FieldSource> sources,
        RecordMapping mapping,
        IEnumerable<int> reserved
    )
    {
        var columns = new LifeColumns(table, sources, mapping, reserved);
        var states = new StateColumns(columns);
        states.FindByWords();
        new AgeColumns(columns).Find();
        states.FindOrRefuse();
        CountColumn.Find(columns);
        return columns;
    }

    /// <summary>The same care for a table that is imported, where each row must give one lifetime record.</summary>
    public static void Complete(Table table, Dictionary<string, FieldSource> sources, RecordMapping mapping)
    {
        var columns = Of(table, sources, mapping, MappedRows.ColumnsSetAside(table, mapping));
        if (columns.Survivors is var (_, survivors))
        {
            throw columns.Refusal(
                $"column {columns.All[survivors.Column].Name} gives survivors beside each row's failures; "
                    + "give them rows of their own, or a mapping with a record for each"
            );
        }
    }

    public bool Has(string field) => Sources.ContainsKey(field);

    /// <summary>Whether the mapping settles the field, if only by leaving it out.</summary>
    public bool IsMapped(string field) => _mappedFields.Contains(field);

    /// <summary>Whether the field's column is headed by a synonym, which may mean something else.</summary>
    public bool IsGuessed(string field) =>
        !IsMapped(field) && this[field] is { } column && Vocabulary.Lifetimes.Find(column.Heading) != (field, 0);

    public bool IsUsed(int column) =>
        Survivors?.Value.Column == column || Sources.Values.Any(source => source.Column == column);

    /// <summary>A column feeds one field, so it gives up any other.</summary>
    public void Bind(string field, SampledColumn column)
    {
        var source = Sources.Values.FirstOrDefault(known => known.Column == column.Index)
            ?? new FieldSource(column.Index);
        foreach (var (other, _) in Sources.Where(pair => pair.Value == source).ToList())
        {
            Sources.Remove(other);
        }

        Sources[field] = source;
    }

    public InvalidInputException Refusal(string cause) => Table.File.Error(cause);

    /// <summary>
    /// The first rows, and any later one that shows a new value in a spare column of few values. A sorted file may
    /// show no survivor before its last row.
    /// </summary>
    private List<Row> TellingRows()
    {
        List<Row> rows = [.. Table.Sample];
        var spare = Enumerable.Range(0, Table.Header.Count).Where(column => !IsUsed(column));
        var seen = spare.ToDictionary(column => column, column => rows.Select(row => row[column].Text).ToHashSet());
        var watched = seen.Where(column => column.Value.Count <= SampledColumn.MostStates).ToList();
        if (watched.Count == 0 || Table.IsSampledWhole)
        {
            return rows;
        }

        foreach (var row in Table.Rows.Where(row => row.Problem is null))
        {
            var showsNews = false;
            foreach (var (column, values) in watched)
            {
                showsNews |= values.Count <= SampledColumn.MostStates && values.Add(row[column].Text);
            }

            if (showsNews)
            {
                rows.Add(row);
            }
        }

        return rows;
    }
}
