using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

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
    private LifeColumns(Table table, ColumnBinding binding, RecordMapping mapping, IEnumerable<int> reserved)
    {
        Table = table;
        Sources = binding.Sources;
        _reserved = [.. reserved];

        var named = mapping.Columns.Keys.Concat(mapping.Set.Keys);
        _mappedFields = [.. named.Select(name => Vocabulary.Lifetimes.FindUsual(name)?.Field ?? name)];

        All = ColumnProfile.Of(table, IsUsed);
    }

    public Table Table { get; }

    public Dictionary<string, FieldSource> Sources { get; }

    /// <summary>Where each row also gives survivors: the column of their ages, or of their number.</summary>
    public KeyValuePair<string, FieldSource>? Survivors { get; set; }

    public List<ColumnProfile> All { get; }

    /// <summary>The columns that have no meaning yet.</summary>
    public List<ColumnProfile> Free =>
        All.FindAll(column => !IsUsed(column.Column) && !_reserved.Contains(column.Column));

    public bool HasEvents => Has("event") || Has("censored");

    public ColumnProfile? this[string field] =>
        Sources.GetValueOrDefault(field) is { Column: >= 0 } source ? All[source.Column] : null;

    /// <exception cref="InvalidInputException">Two readings are plausible, and would give different lives.</exception>
    public static LifeColumns Of(Table table, ColumnBinding binding, RecordMapping mapping, IEnumerable<int> reserved)
    {
        var columns = new LifeColumns(table, binding, mapping, reserved);
        var states = new StateColumns(columns);
        states.FindByWords();
        new AgeColumns(columns).Find();
        states.FindOrRefuse();
        CountColumn.Find(columns);
        return columns;
    }

    public bool Has(string field) => Sources.ContainsKey(field);

    /// <summary>Whether the mapping settles the field, if only by leaving it out.</summary>
    public bool IsMapped(string field) => _mappedFields.Contains(field);

    /// <summary>Whether the field's column is headed by a synonym, which may mean something else.</summary>
    public bool IsGuessed(string field) =>
        !IsMapped(field)
        && this[field] is { } column
        && Vocabulary.Lifetimes.FindUsual(column.Heading) != new HeadingMeaning(field, Rank: 0);

    public bool IsUsed(int column) =>
        Survivors?.Value.Column == column || Sources.Values.Any(source => source.Column == column);

    /// <summary>A column feeds one field, so it gives up any other.</summary>
    public void Bind(string field, ColumnProfile column)
    {
        var source = Sources.Values.FirstOrDefault(known => known.Column == column.Column)
            ?? new FieldSource(column.Column);
        foreach (var (other, _) in Sources.Where(pair => pair.Value == source).ToList())
        {
            Sources.Remove(other);
        }

        Sources[field] = source;
    }

    public InvalidInputException Ask(string text, params IEnumerable<Answer> answers) => Table.File.Ask(text, answers);
}
