using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Dates and times in UTC, with the order of day, month and year decided from the whole column.</summary>
internal sealed partial class DateColumn(Table table, int column) : ColumnConvention(table, column)
{
    /// <summary>Days read as years scatter over decades, so a reading with this many times less span is true.</summary>
    private const double TellingSpanRatio = 3;

    /// <summary>Fewer dates lie close together by chance.</summary>
    private const int TellingDates = 5;

    private static readonly Answer[] Orders =
    [
        new("day first", "--date-format", "dmy"),
        new("month first", "--date-format", "mdy"),
        new("year first", "--date-format", "ymd"),
    ];

    /// <summary>The first cell of each date whose reading hangs on the order.</summary>
    private readonly Dictionary<string, ExampleCell> _cells = [];
    private DateOrder _order = DateOrder.DayFirst;

    public override bool ReadsAsBefore => _order == DateOrder.DayFirst;

    /// <summary>Whether a cell has a year in which some system's calendar starts.</summary>
    public bool MentionsEpoch { get; private set; }

    /// <summary>How far the clock of its last time is ahead of UTC; null if no time says.</summary>
    public TimeSpan? UtcOffset { get; private set; }

    public override void Observe(Row row)
    {
        var text = row[Column].Text ?? "";
        MentionsEpoch |= EpochYear().IsMatch(text);
        if (Offset().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out var time))
        {
            UtcOffset = time.Offset;
        }

        if (!row[Column].IsTyped && DateText.WithoutTime(text) is { } date)
        {
            _cells.TryAdd(date, new ExampleCell(row.Line, date));
        }
    }

    public override void Settle(IReadOnlyList<ColumnConvention> all)
    {
        if (Table.File.Options.DateFormat is { } given)
        {
            _order = DateText.OrderOf(given)
                ?? throw Table.File.Error("the date format must be dmy, mdy or ymd, or a pattern such as dd/MM/yyyy");
            return;
        }

        RefuseIfYearMayBeFirst();
        if (Only(DateOrder.DayFirst) is { } day && Only(DateOrder.MonthFirst) is { } month)
        {
            var kinds =
                $"day-first ({day.Quoted}, line {day.Line}) and month-first ({month.Quoted}, line {month.Line})";
            throw Table.File.Error(Math.Max(day.Line, month.Line), $"column {Name} mixes {kinds} dates");
        }

        var speaksForItself = (Only(DateOrder.DayFirst) ?? Only(DateOrder.MonthFirst)) is not null;
        DateColumn[] witnesses = speaksForItself ? [this] : [.. all.OfType<DateColumn>()];
        var saysDay = witnesses.Any(witness => witness.Only(DateOrder.DayFirst) is not null);
        var saysMonth = witnesses.Any(witness => witness.Only(DateOrder.MonthFirst) is not null);
        if (Differing(DateOrder.MonthFirst) is not { } differing)
        {
            return;
        }

        if (saysDay == saysMonth)
        {
            var doubt = $"column {Name}: {differing.Quoted} could be day-first or month-first";
            throw Table.File.Ask(differing.Line, $"{doubt}, and no date in the file settles it", Orders[..2]);
        }

        _order = saysMonth ? DateOrder.MonthFirst : DateOrder.DayFirst;
        Table.File.Understood($"column {Name} has {(saysMonth ? "month" : "day")}-first dates");
    }

    /// <summary>Null for a missing value.</summary>
    /// <exception cref="FormatException">The cell is not a date.</exception>
    public DateTime? Read(Row row)
    {
        if (Table.Checked(row, Column).IsMissing)
        {
            return null;
        }

        var text = row[Column].Text!;
        var date = DateText.Parse(text, _order)
            ?? throw new FormatException($"column {Name}: {Names.Quote(text)} is not a date");
        return Table.CountsFrom1904 && DateText.IsDayNumber(text) ? date.AddDays(DateText.DaysFrom1900To1904) : date;
    }

    private static DateTime? As(ExampleCell cell, DateOrder order) => DateText.Parse(cell.Text, order);

    private ExampleCell? Differing(DateOrder order) =>
        _cells.Values.FirstOrDefault(cell => As(cell, order) != As(cell, DateOrder.DayFirst));

    /// <summary>The first cell that is a date with this of day and month first, and none with the other.</summary>
    private ExampleCell? Only(DateOrder order)
    {
        var other = order == DateOrder.DayFirst ? DateOrder.MonthFirst : DateOrder.DayFirst;
        return _cells.Values.FirstOrDefault(cell => As(cell, order) is not null && As(cell, other) is null);
    }

    /// <summary>The days from the first date to the last. Null if any is no date, or lies over a year ahead.</summary>
    private double? Span(DateOrder order)
    {
        var dates = _cells.Values.Select(cell => As(cell, order)).ToList();
        var horizon = DateTime.UtcNow.AddYears(1);
        return dates.TrueForAll(date => date < horizon) ? (dates.Max() - dates.Min())?.TotalDays : null;
    }

    /// <summary>With hyphens, the year comes first as often as last. Otherwise that must be the likelier.</summary>
    private void RefuseIfYearMayBeFirst()
    {
        if (Differing(DateOrder.YearFirst) is not { } example || Span(DateOrder.YearFirst) is not { } yearFirst)
        {
            return;
        }

        var yearLast = new[] { Span(DateOrder.DayFirst), Span(DateOrder.MonthFirst) }.Min() ?? double.PositiveInfinity;
        var isTelling = _cells.Count >= TellingDates;
        var isLikelier = double.IsInfinity(yearLast) || (isTelling && TellingSpanRatio * yearFirst < yearLast);
        var isUnlikely = isTelling && TellingSpanRatio * yearLast < yearFirst;
        if (isLikelier || (example.Text.Contains('-', StringComparison.Ordinal) && !isUnlikely))
        {
            var doubt = $"column {Name}: {example.Quoted} could have its year first or last";
            throw Table.File.Ask(example.Line, doubt, Orders);
        }
    }

    [GeneratedRegex("1970|1980|2000")]
    private static partial Regex EpochYear();

    [GeneratedRegex(":[0-9.]+ ?[-+][0-9]{2}(:?[0-9]{2})?$")]
    private static partial Regex Offset();
}
