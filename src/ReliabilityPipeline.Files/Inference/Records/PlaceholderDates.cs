using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Finds the dates in a column that stand for "unknown" or "never", such as 1970-01-01 and 9999-12-31.
/// </summary>
internal sealed class PlaceholderDates(DateColumn dates)
{
    // Databases and spreadsheets start their calendars by 1904, and people write "never" as 2099 or later.
    private const int LastYearOfBeginnings = 1904;
    private const int FirstYearOfNever = 2099;

    /// <summary>Beside other dates this close to it, the first day of an epoch is a real one.</summary>
    private const double NeighbourDays = 5 * Days.PerYear;

    /// <summary>Where the clocks of Unix, of DOS and of many devices start.</summary>
    private static readonly DateTime[] Epochs = [DateTime.UnixEpoch, new(1980, 1, 1), new(2000, 1, 1)];

    /// <summary>
    /// Those that are placeholders in this column. Only that of Unix is one without further evidence.
    /// </summary>
    private List<DateTime> _falseEpochs = [DateTime.UnixEpoch];

    public string Name => dates.Name;

    /// <summary>Call it once the dates' order is settled.</summary>
    public void Settle(Table table)
    {
        if (!dates.MentionsEpoch)
        {
            return;
        }

        var days = table.Rows.Select(DateIn).OfType<DateTime>().Select(date => date.Date).Distinct();
        var others = days.Where(date => !Epochs.Any(epoch => IsAt(epoch, date))).ToList();

        // Where only years are known, every date is a first of January.
        var hasExactDates = others.Exists(date => date.DayOfYear > 1 && date.Year < FirstYearOfNever);
        var suspects = hasExactDates ? Epochs : [DateTime.UnixEpoch];
        _falseEpochs = [.. suspects.Where(epoch => !others.Exists(date => DaysBetween(epoch, date) < NeighbourDays))];
    }

    public bool IsIn(Row row)
    {
        if (row[dates.Column] is not { IsMissing: false, Text: { } text })
        {
            return false;
        }

        if (DateText.IsWrittenAsNone(text))
        {
            return true;
        }

        // Most dates are of recent years, and need not be parsed twice.
        if (text.Contains("202", StringComparison.Ordinal) || DateIn(row) is not { } date)
        {
            return false;
        }

        return date.Year is <= LastYearOfBeginnings or >= FirstYearOfNever
            || _falseEpochs.Exists(epoch => IsAt(epoch, date));
    }

    /// <summary>The row's placeholder, without any time of day.</summary>
    public string Shown(Row row) =>
        DateIn(row) is { } date ? $"{date:yyyy-MM-dd}" : Names.Quote(row[dates.Column].Text!);

    /// <summary>A time zone moves it by up to a day.</summary>
    private static bool IsAt(DateTime epoch, DateTime date) => DaysBetween(epoch, date) <= 1;

    private static double DaysBetween(DateTime one, DateTime other) => (one - other).Duration().TotalDays;

    private DateTime? DateIn(Row row) => Conventions.Peek(() => dates.Read(row));
}
