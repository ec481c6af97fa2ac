using System.Globalization;
using System.Text.RegularExpressions;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>Something about a column that only all of its cells together can settle.</summary>
internal interface IColumnConvention
{
    int Column { get; }

    void Observe(Row row);

    /// <summary>Decides, with the file's other columns as evidence; refuses the file where it cannot.</summary>
    void Settle(IReadOnlyList<IColumnConvention> all);
}

/// <summary>Numbers, with the decimal mark decided from the whole column.</summary>
internal sealed partial class NumberColumn(Table table, int column) : IColumnConvention
{
    private (long Line, string Text)? _point,
        _comma,
        _ambiguous;
    private bool _hasBareInteger;
    private char _mark = '.';

    public int Column => column;

    public static bool IsMissing(Cell cell) =>
        cell.IsEmpty
        || (
            cell.Text!.Length <= 4
            && cell.Text.ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NULL" or "NAN" or "NONE" or "-" or "–" or "—"
        );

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

        bool withPoint = Parse(text, '.') is not null,
            withComma = Parse(text, ',') is not null;
        if (withPoint && withComma)
        {
            _ambiguous ??= (row.Line, text);
        }
        else if (withPoint)
        {
            _point ??= (row.Line, text);
        }
        else if (withComma)
        {
            _comma ??= (row.Line, text);
        }
    }

    public void Settle(IReadOnlyList<IColumnConvention> all)
    {
        var name = Names.Quote(table.Header[column]);
        if (table.File.Options.DecimalMark is { } given)
        {
            _mark = given is "." or "," ? given[0] : throw table.File.Error("the decimal mark must be '.' or ','");
            return;
        }

        if (_point is { } point && _comma is { } comma)
        {
            throw table.File.Error(
                Math.Max(point.Line, comma.Line),
                $"column {name} mixes decimal marks: {Names.Quote(point.Text)} on line {point.Line} and {Names.Quote(comma.Text)} on line {comma.Line}"
            );
        }

        var witnesses = (_point ?? _comma) is null ? [.. all.OfType<NumberColumn>()] : new[] { this };
        bool saysPoint = witnesses.Any(other => other._point is not null),
            saysComma = witnesses.Any(other => other._comma is not null);
        _mark = saysComma && !saysPoint ? ',' : '.';
        if (_mark == ',')
        {
            table.File.Understood($"column {name} has decimal commas");
        }

        if (saysPoint != saysComma || _ambiguous is not var (line, text))
        {
            return;
        }

        // Where commas separate the cells, the decimal mark is a point. Elsewhere "1.234" is a thousand to half of the world.
        var isPlain =
            table.Delimiter == ","
            || (table.Delimiter != ";" && text.Contains('.', StringComparison.Ordinal) && !_hasBareInteger);
        if (!isPlain)
        {
            throw table.File.Error(
                line,
                $"column {name}: {Names.Quote(text)} could have a decimal mark or a thousands separator; give --decimal . or --decimal ,"
            );
        }

        if (table.Delimiter != "," || text.Contains(',', StringComparison.Ordinal))
        {
            table.File.Warn(
                $"column {name}: {Names.Quote(text)} is read as {Parse(text, '.')}; if that is wrong, give --decimal ,"
            );
        }
    }

    /// <summary>Null for a missing value.</summary>
    /// <exception cref="FormatException">The cell is not a number.</exception>
    public double? Read(Row row) =>
        IsMissing(row[column])
            ? null
            : Parse(row[column].Text!, row[column].IsTyped ? '.' : _mark)
                ?? throw new FormatException(
                    $"column {Names.Quote(table.Header[column])}: {Names.Quote(row[column].Text!)} is not a number"
                );

    private static double? Parse(string text, char mark)
    {
        const NumberStyles style =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        if (mark == '.' && double.TryParse(text, style, CultureInfo.InvariantCulture, out var plain))
        {
            return double.IsFinite(plain) ? plain : null;
        }

        text = text.Trim('$', '€', '£', ' ', '\u00A0').Replace('\u2212', '-');
        if (Grouped().Match(text) is { Success: true } grouped && grouped.Groups["separator"].ValueSpan[0] != mark)
        {
            text = text.Replace(grouped.Groups["separator"].Value, "", StringComparison.Ordinal);
        }

        return
            !text.Contains(mark == '.' ? ',' : '.', StringComparison.Ordinal)
            && double.TryParse(text.Replace(mark, '.'), style, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;
    }

    /// <summary>Thousands in groups of three, or in the Indian groups of two.</summary>
    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<separator>[.,'’ \u00A0\u202F\u2009])([0-9]{2,3}\k<separator>)*[0-9]{3}((?!\k<separator>)[.,][0-9]*)?$"
    )]
    private static partial Regex Grouped();
}
