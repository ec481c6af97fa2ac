using System.Globalization;

namespace ReliabilityPipeline.Fleet.Basics;

/// <summary>Times as days since 1970, in which differences and rates are plain arithmetic.</summary>
public static class Days
{
    public const double PerYear = 365.25;
    public const double PerMonth = PerYear / 12;

    public static double Of(DateTime time) => (time.Ticks - DateTime.UnixEpoch.Ticks) / (double)TimeSpan.TicksPerDay;

    /// <summary>To the nearest millisecond.</summary>
    public static DateTime ToTime(double day) =>
        DateTime.UnixEpoch.AddMilliseconds(Math.Round(day * TimeSpan.MillisecondsPerDay));

    /// <summary>Counts the calendar's months.</summary>
    public static int MonthNumber(double day)
    {
        var time = ToTime(day);
        return 12 * time.Year + time.Month - 1;
    }

    /// <summary>The date alone, for messages.</summary>
    public static string Text(double day) => ToTime(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}
