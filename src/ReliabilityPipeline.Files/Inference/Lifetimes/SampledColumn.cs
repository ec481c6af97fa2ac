using System.Globalization;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>A column of a table of lives, with its cells in some of the rows.</summary>
internal sealed class SampledColumn(int index, string heading, Cell[] cells)
{
    /// <summary>A column with more different values tells no states apart.</summary>
    public const int MostStates = 12;

    /// <summary>Fewer rows may count 1, 2, 3 by chance.</summary>
    private const int RowsOfNumbering = 5;

    public int Index => index;

    public string Heading => heading;

    public string Name => Names.Quote(heading);

    public LifeHeading Words { get; } = new(heading);

    public Cell[] Cells => cells;

    /// <summary>Its different values in lower case, without those that are missing.</summary>
    public string[] Values =>
        field ??= [.. cells.Where(cell => !cell.IsMissing).Select(cell => cell.Text!.ToLowerInvariant()).Distinct()];

    public bool HasGaps => Array.Exists(cells, IsOpen);

    public bool HoldsNumbers =>
        Array.Exists(cells, cell => !IsOpen(cell))
        && Array.TrueForAll(cells, cell => IsOpen(cell) || NumberText.CouldBe(cell.Text!));

    public bool HoldsMostlyNumbers => 2 * cells.Count(cell => cell.StartsWithDigit) > cells.Length;

    /// <summary>Near enough to compare rows by; NaN where there is none.</summary>
    public double[] Numbers => field ??= Array.ConvertAll(cells, RoughNumber);

    public bool HoldsCounts =>
        HoldsNumbers && Numbers.All(number => double.IsNaN(number) || (number >= 0 && double.IsInteger(number)));

    public bool NumbersTheRows =>
        cells.Length >= RowsOfNumbering && Numbers.Index().All(row => row.Item == Numbers[0] + row.Index);

    /// <summary>Whether the cell says that a bound is not known, or that there is none.</summary>
    public static bool IsOpen(Cell cell) =>
        cell.IsMissing
        || (
            !cell.StartsWithDigit && cell.Text!.ToLowerInvariant() is "*" or "." or "inf" or "+inf" or "infinity" or "∞"
        );

    /// <summary>An option that gives this column a meaning, as it would be typed.</summary>
    public string MappedTo(string field) =>
        heading.All(char.IsLetterOrDigit) ? $"--map {field}={heading}" : $"--map {Names.Quote($"{field}={heading}")}";

    private static double RoughNumber(Cell cell)
    {
        var style = NumberStyles.Float | NumberStyles.AllowThousands;
        var hasDecimalComma = cell.Text is [.., ',', _] or [.., ',', _, _];
        var text = hasDecimalComma
            ? cell.Text!.Replace(".", "", StringComparison.Ordinal).Replace(',', '.')
            : cell.Text;
        return !IsOpen(cell) && double.TryParse(text, style, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;
    }
}
