using System.Text.RegularExpressions;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Finds the dates in a column that stand for "unknown" or "never", such as 1970-01-01 and 9999-12-31.</summary>
internal sealed partial class PlaceholderDates(DateColumn dates, ColumnProfile profile)
{
    // Databases and spreadsheets start their calendars by 1904, and people write "never" as 2099 or later.
    private const int LastYearOfBeginnings = 1904;
    private const int FirstYearOfNever = 2099;

    /// <summary>Beside other dates this close to it, the first day of 1970 is a real one.</summary>
    private const double NeighbourDays = 5 * Fleet.Days.PerYear;

    private bool _isEpochReal;

    public ColumnProfile Profile => profile;

    /// <summary>Such as 0000-00-00, or a spreadsheet's day 0, which no calendar has.</summary>
    public static bool IsWrittenAsNone(string text) => DayZero().IsMatch(text);

    /// <summary>Call it once the dates' order is settled.</summary>
    public void Settle(Table table) =>
        _isEpochReal = profile.Mentions1970 && table.Rows.Select(DateIn).OfType<DateTime>().Any(IsNeighbourOfEpoch);

    public bool IsIn(Row row)
    {
        if (row[dates.Column] is not { IsMissing: false, Text: { } text })
        {
            return false;
        }

        if (IsWrittenAsNone(text))
        {
            return true;
        }

        return DateIn(row) is { } date
            && (date.Year is <= LastYearOfBeginnings or >= FirstYearOfNever || (IsEpoch(date) && !_isEpochReal));
    }

    /// <summary>The row's placeholder, without any time of day.</summary>
    public string Shown(Row row) =>
        DateIn(row) is { } date ? $"{date:yyyy-MM-dd}" : Names.Quote(row[dates.Column].Text!);

    /// <summary>A time zone moves it by up to a day.</summary>
    private static bool IsEpoch(DateTime date) => (date - DateTime.UnixEpoch).Duration().TotalDays <= 1;

    private static bool IsNeighbourOfEpoch(DateTime date) =>
        !IsEpoch(date) && (date - DateTime.UnixEpoch).Duration().TotalDays < NeighbourDays;

    [GeneratedRegex(@"^(0[-0./: T]*$|1900-01-00|00[-./]01[-./](19)?00|0?1/0?0/(19)?00)")]
    private static partial Regex DayZero();

    private DateTime? DateIn(Row row)
    {
        try
        {
            return dates.Read(row);
        }
        catch (FormatException)
        {
            // The row is refused when it is read.
            return null;
        }
    }
}
