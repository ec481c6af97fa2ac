using System.Text.Json.Nodes;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts.Nevada;
using ReliabilityPipeline.Files.Layouts.Records;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Files.Layouts.Monthly;

/// <summary>
/// A table enters with a row for each part, or part and depot, and a column of the spares issued in each month.
/// Its issues leave, with a declaration of each part and a record that they are complete to the end of the last month.
/// </summary>
internal sealed class MonthlyIssues
{
    public const string Layout = "monthly-issues";

    /// <summary>A month's total is dated in its middle.</summary>
    private const int DaysToMidMonth = 14;

    /// <summary>Where a usual month has this many issues, one with every cell empty was not recorded.</summary>
    private const double IssuesOfTellingMonth = 10;

    private readonly Table _table;
    private readonly RecordMapping _mapping;
    private readonly Dictionary<string, FieldSource> _sources;
    private readonly List<MonthColumn> _months;

    private MonthlyIssues(Table table)
    {
        _mapping = MappingOf(table).WithOwnNames(Vocabulary.Records);
        _sources = Bind(table);
        _months = MonthColumns.Of(table);
        var namesParts = _sources.ContainsKey("component");
        table.File.RefuseIf(!namesParts, "holds issues by month but names no component; give --map component=COLUMN");

        var admits = MappedRows.Filter(table, _mapping);
        var isNote = (Row row) => row.Cells.Length == 1 && table.Delimiter is not null && table.Header.Count > 1;
        var isTotal = (Row row) => TotalsRows.IsLabel(TextOf(row, "component") ?? "");
        var rows = table.Rows.Where(row => (row.Problem is not null || admits(row)) && !isNote(row) && !isTotal(row));
        _table = MappedRows.WithWords(table with { Rows = rows }, _mapping);
    }

    public static bool Matches(Table table)
    {
        if (table.File.Options.Layout is { } layout)
        {
            return layout == Layout;
        }

        var mayBe =
            table.File.Options.Records.Count <= 1 && MonthColumns.Count(table) >= 2 && !NevadaChart.Matches(table);
        return mayBe
            && Bind(table) is var sources
            && sources.GetValueOrDefault("component")?.Column >= 0
            && !sources.ContainsKey("at");
    }

    /// <summary>A bad row is a fault of the whole file, and is raised by this call.</summary>
    public static RecordSource Read(Table table, TableContext context, TableReading reading) =>
        new MonthlyIssues(table).Read(context, reading);

    private static RecordMapping MappingOf(Table table) =>
        table.File.Options.Records is [{ } mapping, ..] ? mapping : new RecordMapping();

    private static Dictionary<string, FieldSource> Bind(Table table)
    {
        var sources = new ColumnBinding(table, Vocabulary.Records, MappingOf(table), one =>
            one is "at" or "depot"
        ).Sources;
        var meanings = table.Header.Select(Vocabulary.Records.Find).ToList();
        var names = Enumerable.Range(0, meanings.Count).Where(at => meanings[at]?.Field is "component" or "depot");
        var isDescription = (int column) => new HeadingWords(table.Header[column]).Is("description");
        foreach (var column in names.OrderBy(isDescription).ThenBy(column => meanings[column]!.Rank))
        {
            sources.TryAdd(meanings[column]!.Field, new FieldSource(column));
        }

        if (table.File.Options.Component is { } component)
        {
            sources.TryAdd("component", FieldSource.Of(component));
        }

        return sources;
    }

    private static string Text(MonthColumn month) => month.Month.ToString("yyyy-MM", CultureInfo.InvariantCulture);

    /// <summary>A bare name gives way to any other declaration of the part.</summary>
    private static RecordDraft Declaration(RecordDraft part)
    {
        var isBare = part.Json.All(field => field.Value is null || field.Key is "type" or "component" or "prefer");
        part.Set("id", isBare ? RecordVersion.ImpliedPrefix + part.Text("component") : null);
        return part;
    }

    private RecordSource Read(TableContext context, TableReading reading)
    {
        var conventions = new Conventions(_table);
        var quantities = _months.ConvertAll(month => conventions.Number(month.Column));
        var places = new HashSet<string>();
        var rows = conventions.ReadAll(row => ReadRow(row, quantities, places)).ToList();

        // Months at the end with nothing in them may be still to come.
        var lastFilled = rows.Select(row =>
            Array.FindLastIndex(row.Quantities, quantity => quantity is not (null or 0))
        );
        var count = 1 + lastFilled.DefaultIfEmpty(-1).Max();
        _table.File.RefuseIf(count == 0, "has no issue in any month");

        FillUnknown(rows, count);
        _table.File.Understood($"layout: {Layout}, from {Text(_months[0])} to {Text(_months[^1])}");
        context.DepotsInTables.UnionWith(rows.Select(row => NameKeys.TwinKey(TextOf(row.Row, "depot") ?? "")));

        var parts = _mapping with
        {
            Set = new Dictionary<string, JsonElement>(_mapping.Set)
            {
                ["prefer"] = JsonSerializer.SerializeToElement("slowest"),
                ["type"] = JsonSerializer.SerializeToElement(ComponentRecord.TypeName),
            },
            Words = new Dictionary<string, Dictionary<string, string>>(),
            IsForSeveral = false,
        };
        int[] own = [.. _months.Select(month => month.Column), _sources.GetValueOrDefault("depot")?.Column ?? -1];
        var headings = _table.Header.Where((_, column) => own.Contains(column));
        var source = new RecordTable(_table, context).Read([parts], reading, [.. headings]);
        reading.Types = [ComponentRecord.TypeName, IssueRecord.TypeName];
        return source with { Records = source.Records.Select(Declaration).Concat(Issues(rows, _months[..count])) };
    }

    private string? TextOf(Row row, string field) =>
        _sources.GetValueOrDefault(field) is { } source
        && (source.Constant?.ToString() ?? row[source.Column].Text) is { Length: > 0 } text
            ? text
            : null;

    private MonthlyRow ReadRow(Row row, List<NumberColumn> months, HashSet<string> places)
    {
        var part = TextOf(row, "component") ?? throw new FormatException("the part is empty");
        var place = TextOf(row, "depot") is { } depot ? $"{part} @ {depot}" : part;
        return places.Add(place)
            ? new MonthlyRow(row, place, [.. months.Select(month => month.Read(row))])
            : throw new FormatException($"the part {Names.Quote(part)} has a row already");
    }

    /// <summary>After a part's first issue, a month that is marked NA, or empty for every part, is no zero.</summary>
    private void FillUnknown(List<MonthlyRow> rows, int count)
    {
        var isBusy = rows.Sum(row => row.Quantities.Sum()) >= IssuesOfTellingMonth * count;
        var isBlank = _months.ConvertAll(month => isBusy && rows.TrueForAll(row => row.Row[month.Column].IsEmpty));
        foreach (var (row, place, quantities) in rows)
        {
            var first = Array.FindIndex(quantities, quantity => quantity is not null);
            var usual = quantities[..count].Average();
            for (var index = first; index >= 0 && index < count; index++)
            {
                var cell = row[_months[index].Column];
                var isMarked =
                    cell.Fault != CellFault.None || (cell.IsMissing && cell.Text is [not ('-' or '–' or '—'), ..]);
                if (isMarked || isBlank[index])
                {
                    var state = isMarked ? cell.Text ?? "#N/A" : "empty, as for every part";
                    quantities[index] = _sources.GetValueOrDefault("missing")?.Constant?.ToString() switch
                    {
                        "0" => null,
                        "average" => usual >= 1 ? Math.Round(usual.Value) : usual,
                        _ => throw _table.File.Ask(
                            row.Line,
                            $"the month {Text(_months[index])} of {Names.Quote(place)} is {state}",
                            Answer.Map("missing:=average", "such months were not recorded, so take the part's average"),
                            Answer.Map("missing:=0", "no spares were issued")
                        ),
                    };
                }
            }
        }
    }

    /// <summary>A <see cref="MonthCell"/> for each quantity, and then the record of where the table ends.</summary>
    private IEnumerable<RecordDraft> Issues(List<MonthlyRow> rows, List<MonthColumn> months)
    {
        var asOf = _table.File.Options.AsOf;
        var end = asOf ?? months[^1].Month.AddMonths(1);
        foreach (var (row, place, quantities) in rows)
        {
            foreach (var (month, quantity) in months.Zip(quantities).Where(cell => cell.Second is not null))
            {
                var middle = month.Month.AddDays(DaysToMidMonth);
                var issue = new JsonObject
                {
                    ["type"] = IssueRecord.TypeName,
                    ["id"] = MonthCell.IdOf(month.Month, place),
                    ["revision"] = MonthCell.RevisionOf(end),
                    ["component"] = TextOf(row, "component"),
                    ["at"] = RecordDraft.TimeText(end > month.Month && end < middle ? end : middle),
                    ["quantity"] = quantity,
                    ["depot"] = TextOf(row, "depot"),
                };
                yield return new RecordDraft(issue, row) { Header = _table.Header };
            }
        }

        if (asOf is null)
        {
            // It names one part, so as to vouch for no claims and no other table. The rest go with that part's feed.
            var whole = CompleteRecords.Completion(end);
            var completion = whole with
            {
                Id = $"{whole.Id} {TextOf(rows[0].Row, "component")}",
                Source = DemandSource.Issue,
                Component = TextOf(rows[0].Row, "component"),
                PartialUntil = end,
            };
            yield return RecordDraft.Of(completion, rows[^1].Row.Line);
        }
    }

    /// <param name="Quantities">By month, oldest first; null for an empty cell.</param>
    private sealed record MonthlyRow(Row Row, string Place, double?[] Quantities);
}
