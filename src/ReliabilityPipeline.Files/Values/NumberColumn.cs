using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Numbers, with the decimal mark decided from the whole column.</summary>
internal sealed class NumberColumn(Table table, int column) : ColumnConvention(table, column)
{
    private ExampleCell? _point;
    private ExampleCell? _comma;
    private ExampleCell? _ambiguous;
    private bool _hasBareInteger;
    private char _mark = '.';
    private Unit? _unit = new HeadingWords(table.Header[column]).Unit;

    public override bool ReadsAsBefore => _mark == '.';

    public override void Observe(Row row)
    {
        var text = row[Column] is { IsTyped: false, Text: { } written } ? Measure.Of(written).Number : "";
        var mark = text.AsSpan().LastIndexOfAny('.', ',');
        _hasBareInteger |= mark < 0 && text != "";

        // Once a mark is proved, a cell with that mark alone can tell nothing new.
        var isProved = mark >= 0 && (text[mark] == '.' ? _point : _comma) is not null;
        if (mark < 0 || (isProved && text.AsSpan(..mark).IndexOfAny('.', ',') < 0))
        {
            return;
        }

        var example = new ExampleCell(row.Line, text);
        var fitsPoint = NumberText.Parse(text, '.') is not null;
        var fitsComma = NumberText.Parse(text, ',') is not null;
        _ambiguous ??= fitsPoint && fitsComma ? example : null;
        _point ??= fitsPoint && !fitsComma ? example : null;
        _comma ??= fitsComma && !fitsPoint ? example : null;
    }

    public override void Settle(IReadOnlyList<ColumnConvention> all)
    {
        if (Table.File.Options.DecimalMark is { } given)
        {
            _mark = given is "." or "," ? given[0] : throw Table.File.Error("the decimal mark must be '.' or ','");
            return;
        }

        if (_point is { } point && _comma is { } comma)
        {
            var marks = $"{point.Quoted} on line {point.Line} and {comma.Quoted} on line {comma.Line}";
            throw Table.File.Error(Math.Max(point.Line, comma.Line), $"column {Name} mixes decimal marks: {marks}");
        }

        var speaksForItself = _point is not null || _comma is not null;
        NumberColumn[] witnesses = speaksForItself ? [this] : [.. all.OfType<NumberColumn>()];
        var saysPoint = witnesses.Any(witness => witness._point is not null);
        var saysComma = witnesses.Any(witness => witness._comma is not null);

        _mark = saysComma && !saysPoint ? ',' : '.';
        if (_mark == ',')
        {
            Table.File.Understood($"column {Name} has decimal commas");
        }

        if (saysPoint == saysComma && _ambiguous is not null)
        {
            AssumePointOrRefuse(_ambiguous);
        }
    }

    /// <summary>In the unit of the heading, or else of the first cell that has one. Null for a missing value.</summary>
    /// <exception cref="FormatException">It is no number, or its unit cannot be converted.</exception>
    public double? Read(Row row)
    {
        var number = Read(row, out var measure);
        if (measure.Unit is not { } unit)
        {
            return number;
        }

        _unit ??= unit.Kind == Dimension.Pieces ? Unit.Named("each") : unit;
        var factor = unit.FactorTo(_unit!);
        return number * (factor ?? throw new FormatException($"column {Name} mixes {_unit!.Name} and {unit.Name}"));
    }

    /// <summary>As it is written, for a caller that converts the unit itself.</summary>
    public double? Read(Row row, out Measure measure)
    {
        var cell = Table.Checked(row, Column);
        measure = default;
        if (cell.IsMissing)
        {
            return null;
        }

        var mark = cell.IsTyped ? '.' : _mark;
        if (NumberText.Parse(cell.Text!, mark) is { } bare)
        {
            return bare;
        }

        measure = Measure.Of(cell.Text!);
        return NumberText.Parse(measure.Number, mark)
            ?? NumberText.HoursOnClock(cell.Text!)
            ?? throw new FormatException($"column {Name}: {Names.Quote(cell.Text!)} is not a number");
    }

    /// <summary>
    /// Where commas separate the cells, the decimal mark is a point. Elsewhere "1.234" is a thousand to half of the
    /// world.
    /// </summary>
    private void AssumePointOrRefuse(ExampleCell ambiguous)
    {
        var isCommaDelimited = Table.Delimiter == ",";
        var looksLikeDecimalPoint =
            Table.Delimiter != ";" && ambiguous.Text.Contains('.', StringComparison.Ordinal) && !_hasBareInteger;
        if (!isCommaDelimited && !looksLikeDecimalPoint)
        {
            throw Table.File.Ask(
                ambiguous.Line,
                $"column {Name}: {ambiguous.Quoted} could have a decimal mark or a thousands separator",
                new Answer("the decimal mark is a point", "--decimal", "."),
                new Answer("it is a comma", "--decimal", ",")
            );
        }

        var isBeyondDoubt = isCommaDelimited && !ambiguous.Text.Contains(',', StringComparison.Ordinal);
        if (!isBeyondDoubt)
        {
            var reading = $"{ambiguous.Quoted} is read as {NumberText.Parse(ambiguous.Text, '.')}";
            Table.File.Warn($"column {Name}: {reading}; if that is wrong, give --decimal ,");
        }
    }
}
