using System.Runtime.InteropServices;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>Collects one covariate's value for each life, while the lives are read.</summary>
internal sealed class CovariateReader(CovariateColumn wanted)
{
    private readonly List<double> _numbers = [];
    private readonly List<string> _classes = [];

    private readonly FirstSpellings _names = new();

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
        var heading = new HeadingWords(table.Header[column]);
        return wanted.Stress == Stress.Arrhenius
            ? row => _numbers.Add(Celsius(numbers.Read(row, out var measure) ?? throw Empty(), measure.Unit, heading))
            : row => _numbers.Add(numbers.Read(row) ?? throw Empty());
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
    private void AddClass(Cell cell) => _classes.Add(_names.Of(cell.IsEmpty ? throw Empty() : cell.Text!));

    /// <summary>From the unit in the cell, or else in the heading.</summary>
    private static double Celsius(double temperature, Unit? inCell, HeadingWords heading)
    {
        const double FreezingKelvin = 273.15;
        var isKelvin = inCell is null ? heading.Is("kelvin") : inCell.Name == "K";
        var isFahrenheit = inCell is null ? heading.Is("fahrenheit") : inCell.Name == "°F";
        return isKelvin ? temperature - FreezingKelvin
            : isFahrenheit ? (temperature - 32) / 1.8
            : temperature;
    }

    private FormatException Empty() => new($"column {Names.Quote(Heading)} is empty, and a covariate needs a value");
}
