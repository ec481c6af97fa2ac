using System.Runtime.InteropServices;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>Collects one covariate's value for each life, while the lives are read.</summary>
internal sealed class CovariateReader(CovariateColumn wanted)
{
    private readonly List<double> _numbers = [];
    private readonly List<string> _classes = [];

    /// <summary>One copy of each name, as a million rows have only a few.</summary>
    private readonly HashSet<string> _names = [];

    private bool? _isNumeric;

    public string Heading => wanted.Heading;

    /// <summary>The values taken so far.</summary>
    public int Count => _numbers.Count + _classes.Count;

    /// <summary>Such as <c>'load' as a number</c>.</summary>
    public string Reading => $"{Names.Quote(Heading)} as a {(_isNumeric is true ? "number" : "class")}";

    /// <summary>Gives the action that takes the value from a row of this table.</summary>
    public Action<Row> On(Table table, Conventions conventions)
    {
        var column = ColumnBinding.ColumnNamed(table, Heading);
        _isNumeric ??= !wanted.IsCategorical && (wanted.Stress != Stress.Linear || IsMostlyNumbers(table, column));
        if (_isNumeric is false)
        {
            _classes.EnsureCapacity(Count + table.LikelyRows);
            return row => AddClass(table.Checked(row, column));
        }

        var numbers = conventions.Number(column);
        _numbers.EnsureCapacity(Count + table.LikelyRows);
        return row => _numbers.Add(numbers.Read(row) ?? throw Empty());
    }

    /// <summary>Forgets the values after these.</summary>
    public void KeepFirst(int count)
    {
        CollectionsMarshal.SetCount(_numbers, Math.Min(count, _numbers.Count));
        CollectionsMarshal.SetCount(_classes, Math.Min(count, _classes.Count));
    }

    public Covariate Covariate() =>
        _isNumeric is true
            ? Statistics.Regression.Covariate.Numeric(Heading, _numbers, wanted.Stress)
            : Statistics.Regression.Covariate.Categorical(Heading, _classes);

    /// <summary>
    /// A slip among numbers is then refused by its line, and does not turn every number into a class.
    /// </summary>
    private static bool IsMostlyNumbers(Table table, int column)
    {
        var values = table.Sample.Select(row => row[column]).Where(cell => !cell.IsMissing).ToList();
        return 2 * values.Count(cell => NumberText.CouldBe(cell.Text!)) > values.Count;
    }

    /// <summary>A word such as "none" may well be a class, so only an empty cell is refused.</summary>
    private void AddClass(Cell cell)
    {
        var name = cell.IsEmpty ? throw Empty() : cell.Text!;
        if (!_names.TryGetValue(name, out var known))
        {
            _names.Add(name);
        }

        _classes.Add(known ?? name);
    }

    private FormatException Empty() => new($"column {Names.Quote(Heading)} is empty, and a covariate needs a value");
}
