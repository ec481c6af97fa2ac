using System.Globalization;
using System.Text.RegularExpressions;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>Dates and times in UTC, with day-first or month-first decided from the whole column.</summary>
internal sealed partial class DateColumn(Table table, int column) : IColumnConvention
{
    private const DateTimeStyles Utc =
        DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal | DateTimeStyles.AllowWhiteSpaces;

    private static readonly string[] MonthFormats =
    [
        "yyyy-MM",
        "yyyy/MM",
        "M/yyyy",
        "M.yyyy",
        "M-yyyy",
        "MMM yyyy",
        "MMMM yyyy",
        "MMM-yyyy",
        "MMM-yy",
        "MMM yy",
    ];

    private (long Line, string Text)? _dayFirst,
        _monthFirst,
        _ambiguous;
    private char _first = 'd';

    public int Column => column;

    /// <summary>A month, or any date that needs no convention, as in the headings of a Nevada chart.</summary>
    public static DateTime? ParseUnambiguous(string text) =>
        Parse(text, 'd') is { } date
        && date == Parse(text, 'm')
        && !double.TryParse(text, CultureInfo.InvariantCulture, out _)
            ? date
            : null;

    public void Observe(Row row)
    {
        if (row[column] is not { IsTyped: false, IsEmpty: false, Text: { } text } || !Numeric().IsMatch(text))
        {
            return;
        }

        DateTime? dayFirst = Parse(text, 'd'),
            monthFirst = Parse(text, 'm');
        if (dayFirst == monthFirst)
        {
            return;
        }

        if (monthFirst is null)
        {
            _dayFirst ??= (row.Line, text);
        }
        else if (dayFirst is null)
        {
            _monthFirst ??= (row.Line, text);
        }
        else
        {
            _ambiguous ??= (row.Line, text);
        }
    }

    public void Settle(IReadOnlyList<IColumnConvention> all)
    {
        var name = Names.Quote(table.Header[column]);
        if (table.File.Options.DateFormat is { } given)
        {
            _first = given.ToLowerInvariant().TrimStart('%') is [('d' or 'm' or 'y') and var first, ..]
                ? first
                : throw table.File.Error("the date format must be dmy, mdy or ymd, or a pattern such as dd/MM/yyyy");
            return;
        }

        if (_dayFirst is { } day && _monthFirst is { } month)
        {
            throw table.File.Error(
                Math.Max(day.Line, month.Line),
                $"column {name} mixes day-first ({Names.Quote(day.Text)}, line {day.Line}) and month-first ({Names.Quote(month.Text)}, line {month.Line}) dates"
            );
        }

        var witnesses = (_dayFirst ?? _monthFirst) is null ? [.. all.OfType<DateColumn>()] : new[] { this };
        bool saysDay = witnesses.Any(other => other._dayFirst is not null),
            saysMonth = witnesses.Any(other => other._monthFirst is not null);
        if (saysDay == saysMonth && _ambiguous is var (line, text))
        {
            throw table.File.Error(
                line,
                $"column {name}: {Names.Quote(text)} could be day-first or month-first, and no date in the file settles it; give --date-format dmy or --date-format mdy"
            );
        }

        _first = saysMonth && !saysDay ? 'm' : 'd';
        if ((_dayFirst ?? _monthFirst ?? _ambiguous) is not null)
        {
            table.File.Understood($"column {name} has {(_first == 'd' ? "day" : "month")}-first dates");
        }
    }

    /// <summary>Null for a missing value.</summary>
    /// <exception cref="FormatException">The cell is not a date.</exception>
    public DateTime? Read(Row row) =>
        NumberColumn.IsMissing(row[column])
            ? null
            : Parse(row[column].Text!, _first)
                ?? throw new FormatException(
                    $"column {Names.Quote(table.Header[column])}: {Names.Quote(row[column].Text!)} is not a date"
                );

    private static DateTime? Parse(string text, char first)
    {
        if (Numeric().Match(text) is { Success: true } parts)
        {
            string a = parts.Groups[1].Value,
                b = parts.Groups[2].Value,
                c = parts.Groups[3].Value;
            var (year, month, day) =
                first == 'y' ? (a, b, c)
                : first == 'd' ? (c, b, a)
                : (c, a, b);
            text =
                $"{(year.Length == 2 ? (year[0] < '7' ? "20" : "19") : "")}{year}-{month}-{day}{parts.Groups[4].Value.TrimStart(',')}";
        }
        else if (
            DateTime.TryParseExact(text, "yyyyMMdd", CultureInfo.InvariantCulture, Utc, out var compact)
            || DateTime.TryParseExact(text, MonthFormats, CultureInfo.InvariantCulture, Utc, out compact)
        )
        {
            return compact;
        }
        else if (
            double.TryParse(
                text.Replace(',', '.'),
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var serial
            )
        )
        {
            // Excel's day numbers from 1927 to 2119. A smaller number is a year or an age, and a larger one is no date.
            return serial is >= 10_000 and < 80_000
                ? new DateTime(1899, 12, 30, 0, 0, 0, DateTimeKind.Utc).AddSeconds(Math.Round(serial * 86_400))
                : null;
        }

        // The general parser would fill a missing year from the clock.
        text = Ordinal().Replace(text.Replace(" UTC", "Z", StringComparison.Ordinal).Replace('\u202F', ' '), "");
        return WholeDate().IsMatch(text) && DateTime.TryParse(text, CultureInfo.InvariantCulture, Utc, out var time)
            ? time
            : null;
    }

    [GeneratedRegex(@"^([0-9]{1,2})[-/.] ?([0-9]{1,2})[-/.] ?([0-9]{4}|[0-9]{2})((?:[ T,].*)?)$")]
    private static partial Regex Numeric();

    [GeneratedRegex(
        @"^[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|\b[0-9]{1,2}[-/. ]+[A-Za-z]{3,9}[-/., ]+[0-9]{2,4}\b(?!:)|[A-Za-z]{3,9}\.? [0-9]{1,2},? [0-9]{4}"
    )]
    private static partial Regex WholeDate();

    [GeneratedRegex("(?<=[0-9])(st|nd|rd|th)\\b")]
    private static partial Regex Ordinal();
}
