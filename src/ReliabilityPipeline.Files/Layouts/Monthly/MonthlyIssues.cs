using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Layouts.Nevada;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Files.Layouts.Monthly;

/// <summary>
/// A table enters with a row for each part, or part and depot, and a column for each month with the spares issued in
/// it. Its issues leave, with a declaration of each part and a record that they are complete to the end of the last
/// month.
/// </summary>
internal sealed class MonthlyIssues
{
    public const string Layout = "monthly-issues";

    /// <summary>A month's total is dated in its middle.</summary>
    private const int DaysToMidMonth = 14;

    /// <summary>Too vague for a component in any table, but clear at the head of this one.</summary>
    private static readonly string[] FirstColumnHeadings =
    [
        "item",
        "itemno",
        "itemnumber",
        "article",
        "material",
        "product",
    ];

    private readonly Table _table;
    private readonly Conventions _conventions;
    private readonly List<MonthColumn> _months;
    private readonly List<NumberColumn> _quantities;
    private readonly RecordTemplate _declaration;
    private readonly int? _depotColumn;
    private readonly HashSet<PartAtDepot> _placesSeen = [];

    private MonthlyIssues(Table table)
    {
        _table = table;
        _conventions = new Conventions(table);
        _months = MonthColumns.Of(table);
        _quantities = _months.ConvertAll(month => _conventions.Number(month.Column));

        var binding = Bind(table);
        if (!binding.Has("component"))
        {
            throw table.File.Error("holds issues by month but names no component; give --map component=COLUMN");
        }

        var sources = binding.Sources.Where(pair => DescribesPart(pair.Key)).ToDictionary();

        // No row is left out of this layout, but a mapping that tests a column which is not there is refused.
        _ = new RowFilter(table, MappingOf(table));
        _declaration = new RecordTemplate(table, _conventions, sources, MappingOf(table));
        _depotColumn = binding.ColumnSource("depot")?.Column;
        Describe(sources);
    }

    public static bool Knows(string heading) => FirstColumnHeadings.Contains(Names.Fold(heading));

    public static bool Matches(Table table)
    {
        if (table.File.Options.Layout is { } layout)
        {
            return layout == Layout;
        }

        if (table.File.Options.Records.Count > 1 || MonthColumns.Count(table) < 2 || NevadaChart.Matches(table))
        {
            return false;
        }

        var binding = Bind(table);
        var holdsOtherRecords = binding.Has("vehicle") || binding.Has("at");
        return binding.ColumnSource("component") is not null && !holdsOtherRecords;
    }

    /// <summary>A bad row is a fault of the whole file, and is raised by this call.</summary>
    public static IEnumerable<RawRecord> Read(Table table)
    {
        var layout = new MonthlyIssues(table);
        var rows = layout._conventions.ReadAll(layout.ReadRow).OfType<MonthlyRow>().ToList();

        // Months at the end with nothing in them may be still to come.
        var last = rows.Select(row => Array.FindLastIndex(row.Quantities, IsAny)).DefaultIfEmpty(-1).Max();
        if (last < 0)
        {
            throw table.File.Error("has no issue in any month");
        }

        return layout.Records(rows, layout._months[..(last + 1)]);

        static bool IsAny(int? quantity) => quantity is not (null or 0);
    }

    private static RecordMapping MappingOf(Table table) =>
        table.File.Options.Records is [{ } mapping, ..] ? mapping : new RecordMapping();

    private static ColumnBinding Bind(Table table)
    {
        var binding = new ColumnBinding(table, Vocabulary.Records, MappingOf(table));
        if (table.Header is [var first, ..] && Knows(first))
        {
            binding.Sources.TryAdd("component", new FieldSource(Column: 0));
        }

        if (table.File.Options.Component is { } component)
        {
            binding.Sources.TryAdd("component", FieldSource.Of(component));
        }

        return binding;
    }

    private static bool DescribesPart(string field) =>
        field is not ("type" or "id" or "revision" or "void") && RecordTypes.HasField(ComponentRecord.TypeName, field);

    private static string Text(DateTime month) => month.ToString("yyyy-MM", CultureInfo.InvariantCulture);

    /// <summary>A bare name gives way to any other declaration of the part.</summary>
    private static RawRecord Declaration(MonthlyRow row)
    {
        var record = row.Declaration;
        var isBare = record.Count == 1;
        record["type"] = ComponentRecord.TypeName;
        if (isBare)
        {
            record["id"] = RecordVersion.ImpliedPrefix + row.Place.Part;
        }

        return new RawRecord(JsonSerializer.SerializeToUtf8Bytes(record), row.Line);
    }

    private void Describe(Dictionary<string, FieldSource> sources)
    {
        _table.File.Understood($"layout: {Layout}, from {Text(_months[0].Month)} to {Text(_months[^1].Month)}");
        ColumnBinding.Describe(_table, ComponentRecord.TypeName, sources);

        var used = _months.Select(month => month.Column).Concat(sources.Values.Select(source => source.Column));
        var usedColumns = used.Append(_depotColumn ?? -1).ToHashSet();
        var unused = _table.Header.Where((heading, column) => !usedColumns.Contains(column) && heading != "").ToList();
        if (unused.Count > 0)
        {
            _table.File.Warn($"not used: column {ColumnBinding.Listing(unused)}");
        }
    }

    /// <summary>Null for a row of totals, or a note below the table.</summary>
    private MonthlyRow? ReadRow(Row row)
    {
        var isNote = row.Cells.Length == 1 && _table.Delimiter is not null && _table.Header.Count > 1;
        if (isNote)
        {
            return null;
        }

        var declaration = _declaration.Fill(row);
        var part = declaration["component"]?.ToString() ?? throw new FormatException("the part is empty");
        if (TotalsRows.IsLabel(part))
        {
            return null;
        }

        var depot = _depotColumn is { } column && !row[column].IsEmpty ? row[column].Text : null;
        var place = new PartAtDepot(part, depot);
        if (!_placesSeen.Add(place))
        {
            throw new FormatException($"the part {Names.Quote(part)} has a row already");
        }

        return new MonthlyRow(place, declaration, [.. _quantities.Select(month => Quantity(row, month))], row.Line);
    }

    private int? Quantity(Row row, NumberColumn month)
    {
        if (month.Read(row) is not { } quantity)
        {
            return null;
        }

        if (!double.IsInteger(quantity) || Math.Abs(quantity) > Limits.Issued)
        {
            throw new FormatException(
                $"the quantity under {Names.Quote(_table.Header[month.Column])} must be a whole number "
                    + $"of at most {Limits.Issued}, but is {Names.Quote(row[month.Column].Text!)}"
            );
        }

        return (int)quantity;
    }

    /// <summary>Each cell has an id, and its revision is the table's end, so a later table corrects it.</summary>
    private IEnumerable<RawRecord> Records(List<MonthlyRow> rows, List<MonthColumn> months)
    {
        var asOf = _table.File.Options.AsOf;
        var end = asOf ?? months[^1].Month.AddMonths(1);
        var revision = DateOnly.FromDateTime(end).DayNumber;

        foreach (var row in rows.DistinctBy(row => row.Place.Part))
        {
            yield return Declaration(row);
        }

        foreach (var row in rows)
        {
            foreach (var (month, quantity) in months.Zip(row.Quantities).Where(cell => cell.Second is not null))
            {
                var middle = month.Month.AddDays(DaysToMidMonth);
                var endsBeforeMiddle = end > month.Month && end < middle;
                var issue = new IssueRecord
                {
                    Id = $"{Text(month.Month)} {row.Place}",
                    Revision = revision,
                    Component = row.Place.Part,
                    At = endsBeforeMiddle ? end : middle,
                    Quantity = quantity!.Value,
                    Depot = row.Place.Depot,
                };
                yield return new RawRecord(PipelineJson.ToMessage(issue), row.Line);
            }
        }

        if (asOf is null)
        {
            yield return new RawRecord(PipelineJson.ToMessage(CompleteRecords.Completion(end)), rows[^1].Line);
        }
    }

    /// <summary>What a row is about.</summary>
    private sealed record PartAtDepot(string Part, string? Depot)
    {
        public override string ToString() => Depot is null ? Part : $"{Part} @ {Depot}";
    }

    /// <summary>A row as read.</summary>
    /// <param name="Quantities">By month, oldest first; null for an empty cell.</param>
    private sealed record MonthlyRow(PartAtDepot Place, JsonObject Declaration, int?[] Quantities, long Line);
}
