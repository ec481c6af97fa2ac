using System.Globalization;
using System.Text.RegularExpressions;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>Numbers, with the decimal mark decided from the whole column.</summary>
internal sealed partial class NumberColumn(Table table, int column) : IColumnConvention
{
    private const NumberStyles Ungrouped =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private Evidence? _point;
    private Evidence? _comma;
    private Evidence? _ambiguous;
    private bool _hasBareInteger;
    private char _mark = '.';

    public int Column => column;

    public bool ReadsAsBefore => _mark == '.';

    private string Name => Names.Quote(table.Header[column]);

    /// <summary>Whether the text is a number with one decimal mark or the other.</summary>
    public static bool CouldBe(string text) => (Parse(text, '.') ?? Parse(text, ',') ?? HoursOnClock(text)) is not null;

    public void Observe(Row row)
    {
        if (row[column] is not { IsTyped: false, IsEmpty: false, Text: { } text })
        {
            return;
        }

        if (!text.AsSpan().ContainsAny('.', ','))
        {
            _hasBareInteger = true;
            return;
        }

        var plain = PlainNumber.Of(text);
        var fitsPoint = plain?.Fits('.') ?? Parse(text, '.') is not null;
        var fitsComma = plain?.Fits(',') ?? Parse(text, ',') is not null;
        if (fitsPoint && fitsComma)
        {
            _ambiguous ??= new Evidence(row.Line, text);
        }
        else if (fitsPoint)
        {
            _point ??= new Evidence(row.Line, text);
        }
        else if (fitsComma)
        {
            _comma ??= new Evidence(row.Line, text);
        }
    }

    public void Settle(IReadOnlyList<IColumnConvention> all)
    {
        if (table.File.Options.DecimalMark is { } given)
        {
            _mark = given is "." or "," ? given[0] : throw table.File.Error("the decimal mark must be '.' or ','");
            return;
        }

        if (_point is { } point && _comma is { } comma)
        {
            throw table.File.Error(
                Math.Max(point.Line, comma.Line),
                $"column {Name} mixes decimal marks: {point.Quoted} on line {point.Line} "
                    + $"and {comma.Quoted} on line {comma.Line}"
            );
        }

        var speaksForItself = _point is not null || _comma is not null;
        NumberColumn[] witnesses = speaksForItself ? [this] : [.. all.OfType<NumberColumn>()];
        var saysPoint = witnesses.Any(witness => witness._point is not null);
        var saysComma = witnesses.Any(witness => witness._comma is not null);

        _mark = saysComma && !saysPoint ? ',' : '.';
        if (_mark == ',')
        {
            table.File.Understood($"column {Name} has decimal commas");
        }

        if (saysPoint == saysComma && _ambiguous is not null)
        {
            AssumePointOrRefuse(_ambiguous);
        }
    }

    /// <summary>Null for a missing value.</summary>
    /// <exception cref="FormatException">The cell is not a number.</exception>
    public double? Read(Row row)
    {
        var cell = table.Checked(row, column);
        if (cell.IsMissing)
        {
            return null;
        }

        var mark = cell.IsTyped ? '.' : _mark;
        return Parse(cell.Text!, mark)
            ?? HoursOnClock(cell.Text!)
            ?? throw new FormatException($"column {Name}: {Names.Quote(cell.Text!)} is not a number");
    }

    /// <summary>
    /// Where commas separate the cells, the decimal mark is a point. Elsewhere "1.234" is a thousand to half of the
    /// world.
    /// </summary>
    private void AssumePointOrRefuse(Evidence ambiguous)
    {
        var isCommaDelimited = table.Delimiter == ",";
        var looksLikeDecimalPoint =
            table.Delimiter != ";" && ambiguous.Text.Contains('.', StringComparison.Ordinal) && !_hasBareInteger;
        if (!isCommaDelimited && !looksLikeDecimalPoint)
        {
            throw table.File.Error(
                ambiguous.Line,
                $"column {Name}: {ambiguous.Quoted} could have a decimal mark or a thousands separator; "
                    + "give --decimal . or --decimal ,"
            );
        }

        var isBeyondDoubt = isCommaDelimited && !ambiguous.Text.Contains(',', StringComparison.Ordinal);
        if (!isBeyondDoubt)
        {
            var reading = Parse(ambiguous.Text, '.');
            table.File.Warn(
                $"column {Name}: {ambiguous.Quoted} is read as {reading}; if that is wrong, give --decimal ,"
            );
        }
    }

    /// <summary>Null unless the text is a finite number with this decimal mark.</summary>
    private static double? Parse(string text, char mark)
    {
        if (PlainNumber.Of(text) is { } plain && plain.IsUngroupedWith(mark))
        {
            return plain.Value;
        }

        if (mark == '.' && double.TryParse(text, Ungrouped, CultureInfo.InvariantCulture, out var ungrouped))
        {
            return double.IsFinite(ungrouped) ? ungrouped : null;
        }

        var withoutCurrency = text.Trim('$', '€', '£', ' ', '\u00A0').Replace('\u2212', '-');
        var digits = WithoutThousandsSeparators(withoutCurrency, mark);
        var otherMark = mark == '.' ? ',' : '.';
        if (digits.Contains(otherMark, StringComparison.Ordinal))
        {
            return null;
        }

        var isNumber = double.TryParse(
            digits.Replace(mark, '.'),
            Ungrouped,
            CultureInfo.InvariantCulture,
            out var number
        );
        return isNumber && double.IsFinite(number) ? number : null;
    }

    /// <summary>From a duration such as 1250:30, which is how a spreadsheet shows and saves hours.</summary>
    private static double? HoursOnClock(string text)
    {
        if (Clock().Match(text) is not { Success: true } clock)
        {
            return null;
        }

        return Part(1) + Part(2) / TimeSpan.MinutesPerHour + Part(3) / TimeSpan.SecondsPerHour;

        double Part(int group) => PlainNumber.Of(clock.Groups[group].Value)?.Value ?? 0;
    }

    private static string WithoutThousandsSeparators(string text, char mark)
    {
        var grouped = Grouped().Match(text);
        if (!grouped.Success)
        {
            return text;
        }

        var separator = grouped.Groups["separator"];
        return separator.ValueSpan[0] == mark ? text : text.Replace(separator.Value, "", StringComparison.Ordinal);
    }

    [GeneratedRegex("^([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?$")]
    private static partial Regex Clock();

    /// <summary>Thousands in groups of three, or in the Indian groups of two.</summary>
    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<separator>[.,'’ \u00A0\u202F\u2009])"
            + @"([0-9]{2,3}\k<separator>)*[0-9]{3}"
            + @"((?!\k<separator>)[.,][0-9]*)?$"
    )]
    private static partial Regex Grouped();
}
