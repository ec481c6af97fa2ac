using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference;

/// <summary>A column of any kind of table: the words of its heading, and what its cells hold.</summary>
/// <param name="cells">Those of the table's telling rows.</param>
internal sealed class ColumnProfile(int column, string heading, Cell[] cells)
{
    /// <summary>A column with more different values is no status or type.</summary>
    private const int MostWords = 40;

    /// <summary>Fewer rows may count 1, 2, 3 by chance.</summary>
    private const int RowsOfNumbering = 5;

    private static readonly string[] Unbounded = ["*", ".", "inf", "+inf", "infinity", "∞"];

    public int Column => column;
    public string Heading => heading;
    public string Name => Names.Quote(heading);
    public HeadingWords Words { get; } = new(heading);
    public Cell[] Cells => cells;

    /// <summary>Its first different values, without those that are missing.</summary>
    public List<string> Samples => field ??= [.. Filled.Distinct(StringComparer.OrdinalIgnoreCase).Take(MostWords + 1)];

    /// <summary>All its different values; none if they are many.</summary>
    public List<string> FewValues => HasMany ? [] : Samples;

    /// <summary>Its different values in lower case.</summary>
    public string[] Values => field ??= [.. Filled.Select(text => text.ToLowerInvariant()).Distinct()];

    /// <summary>Near enough to compare rows by; NaN where there is none.</summary>
    public double[] Numbers => field ??= Array.ConvertAll(cells, RoughNumber);

    public bool HasMany => Samples.Count > MostWords;

    public bool HasGaps => Array.Exists(cells, IsOpen);

    public bool HoldsNumbers => Most(NumberText.CouldBe);

    public bool HoldsOnlyNumbers =>
        !Array.TrueForAll(cells, IsOpen)
        && Array.TrueForAll(cells, cell => IsOpen(cell) || NumberText.CouldBe(cell.Text!));

    public bool HoldsCounts =>
        HoldsOnlyNumbers && Numbers.All(number => double.IsNaN(number) || (number >= 0 && double.IsInteger(number)));

    /// <summary>A number may be a date too, but only its heading can say so.</summary>
    public bool HoldsDates =>
        (!HoldsNumbers || DateHeadings.NamesDate(Words) || Most(text => text is ['2', '0', _, _, _, _, _, _]))
        && Most(IsDate);

    /// <summary>Whether it holds only 1 and 0, yes and no, or the like.</summary>
    public bool IsFlag => Values.Length > 0 && Values.All(value => EventColumn.IsYesOrNo(value, Values.Contains("t")));

    public bool NumbersTheRows =>
        cells.Length >= RowsOfNumbering && Numbers.Index().All(row => row.Item == Numbers[0] + row.Index);

    private IEnumerable<string> Filled => cells.Where(cell => !cell.IsMissing).Select(cell => cell.Text!);

    /// <summary>
    /// From the first rows, and any later one that shows a new value in a column of few values, or the component of the
    /// options. A sorted file may show no survivor or receipt before its last row.
    /// </summary>
    /// <param name="isSettled">The later rows of such a column need not be looked at.</param>
    public static List<ColumnProfile> Of(Table table, Func<int, bool>? isSettled = null)
    {
        List<Row> rows = [.. table.Sample];
        var open = Enumerable.Range(0, table.Header.Count).Where(column => isSettled?.Invoke(column) is not true);
        var seen = open.ToDictionary(column => column, column => rows.Select(row => row[column].Text).ToHashSet());
        var sought = table.File.Options.Component;
        var watched = seen.Where(column => column.Value.Count <= MostWords || sought is not null).ToArray();
        var later = watched.Length == 0 || table.IsSampledWhole ? [] : table.Rows;
        foreach (var row in later.Where(row => row.Problem is null))
        {
            var showsNews = false;
            foreach (var (column, values) in watched)
            {
                var isSought = string.Equals(row[column].Text, sought ?? "", StringComparison.OrdinalIgnoreCase);
                showsNews |= (values.Count <= MostWords || isSought) && values.Add(row[column].Text);
            }

            if (showsNews)
            {
                rows.Add(row);
            }
        }

        return [.. table.Header.Select((name, at) => new ColumnProfile(at, name, [.. rows.Select(row => row[at])]))];
    }

    /// <summary>Whether the cell says that a value is not known, or that there is no bound.</summary>
    public static bool IsOpen(Cell cell) =>
        cell.IsMissing || (!cell.StartsWithDigit && Unbounded.Contains(cell.Text!, StringComparer.OrdinalIgnoreCase));

    /// <summary>False if it has many values, or none.</summary>
    public bool AllAre(Predicate<string> holds) => FewValues.Count > 0 && FewValues.TrueForAll(holds);

    public bool Most(Func<string, bool> holds) => 2 * Samples.Count(holds) > Samples.Count;

    /// <summary>Whether the glossary finds one of these meanings among its few values.</summary>
    public bool Has(Glossary glossary, params string[] meanings) =>
        FewValues.Exists(value => meanings.Contains(glossary.Of(value)));

    public bool Holds(string? name) =>
        name is not null && Values.Select(NameKeys.LooseKey).Contains(NameKeys.LooseKey(name));

    /// <summary>The answer that gives this column to a field.</summary>
    public Answer As(string field, string label) => Answer.Map($"{field}={heading}", label);

    /// <summary>The answer that reads one of its words as another.</summary>
    public Answer Reading(string word, string meaning, string label) =>
        Answer.Map($"{heading}[{word}]={meaning}", label);

    private static bool IsDate(string text) =>
        DateText.IsWrittenAsNone(text)
        || Enum.GetValues<DateOrder>().Any(order => DateText.Parse(text, order) is not null);

    private static double RoughNumber(Cell cell)
    {
        var text = Measure.Of(cell.Text ?? "").Number;
        var groupsByPoints = text.Count('.') > 1;
        return (groupsByPoints ? null : NumberText.Parse(text, '.')) ?? NumberText.Parse(text, ',') ?? double.NaN;
    }
}
