using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Dates and times in UTC, with day-first or month-first decided from the whole column.</summary>
internal sealed class DateColumn(Table table, int column) : IColumnConvention
{
    private ExampleCell? _dayFirst;
    private ExampleCell? _monthFirst;
    private ExampleCell? _ambiguous;
    private DateOrder _order = DateOrder.DayFirst;

    public int Column => column;

    public bool ReadsAsBefore => _order == DateOrder.DayFirst;

    private string Name => Names.Quote(table.Header[column]);

    public void Observe(Row row)
    {
        if (row[column] is not { IsTyped: false, IsEmpty: false, Text: { } text } || !DateText.DependsOnOrder(text))
        {
            return;
        }

        var asDayFirst = DateText.Parse(text, DateOrder.DayFirst);
        var asMonthFirst = DateText.Parse(text, DateOrder.MonthFirst);
        if (asDayFirst == asMonthFirst)
        {
            return;
        }

        if (asMonthFirst is null)
        {
            _dayFirst ??= new ExampleCell(row.Line, text);
        }
        else if (asDayFirst is null)
        {
            _monthFirst ??= new ExampleCell(row.Line, text);
        }
        else
        {
            _ambiguous ??= new ExampleCell(row.Line, text);
        }
    }

    public void Settle(IReadOnlyList<IColumnConvention> all)
    {
        if (table.File.Options.DateFormat is { } given)
        {
            _order = OrderOf(given);
            return;
        }

        if (_dayFirst is { } day && _monthFirst is { } month)
        {
            throw table.File.Error(
                Math.Max(day.Line, month.Line),
                $"column {Name} mixes day-first ({day.Quoted}, line {day.Line}) "
                    + $"and month-first ({month.Quoted}, line {month.Line}) dates"
            );
        }

        var speaksForItself = _dayFirst is not null || _monthFirst is not null;
        DateColumn[] witnesses = speaksForItself ? [this] : [.. all.OfType<DateColumn>()];
        var saysDay = witnesses.Any(witness => witness._dayFirst is not null);
        var saysMonth = witnesses.Any(witness => witness._monthFirst is not null);
        if (saysDay == saysMonth && _ambiguous is not null)
        {
            throw table.File.Error(
                _ambiguous.Line,
                $"column {Name}: {_ambiguous.Quoted} could be day-first or month-first, "
                    + "and no date in the file settles it; give --date-format dmy or --date-format mdy"
            );
        }

        _order = saysMonth && !saysDay ? DateOrder.MonthFirst : DateOrder.DayFirst;
        if (speaksForItself || _ambiguous is not null)
        {
            var order = _order == DateOrder.DayFirst ? "day-first" : "month-first";
            table.File.Understood($"column {Name} has {order} dates");
        }
    }

    /// <summary>Null for a missing value.</summary>
    /// <exception cref="FormatException">The cell is not a date.</exception>
    public DateTime? Read(Row row)
    {
        if (table.Checked(row, column).IsMissing)
        {
            return null;
        }

        var text = row[column].Text!;
        var date = DateText.Parse(text, _order)
            ?? throw new FormatException($"column {Name}: {Names.Quote(text)} is not a date");
        return table.CountsFrom1904 && DateText.IsDayNumber(text) ? date.AddDays(DateText.DaysFrom1900To1904) : date;
    }

    private DateOrder OrderOf(string format) =>
        format.ToLowerInvariant().TrimStart('%') switch
        {
            ['d', ..] => DateOrder.DayFirst,
            ['m', ..] => DateOrder.MonthFirst,
            ['y', ..] => DateOrder.YearFirst,
            _ => throw table.File.Error("the date format must be dmy, mdy or ymd, or a pattern such as dd/MM/yyyy"),
        };
}
