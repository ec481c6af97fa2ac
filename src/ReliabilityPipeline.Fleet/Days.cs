namespace ReliabilityPipeline.Fleet;

/// <summary>Times as days since 1970, in which differences and rates are plain arithmetic.</summary>
public static class Days
{
    public const double PerYear = 365.25,
        PerMonth = PerYear / 12;

    public static double Of(DateTime time) => (time.Ticks - DateTime.UnixEpoch.Ticks) / (double)TimeSpan.TicksPerDay;

    public static DateTime ToTime(double day) =>
        DateTime.UnixEpoch.AddMilliseconds(Math.Round(day * TimeSpan.MillisecondsPerDay));

    public static string Text(double day) =>
        ToTime(day).ToString("yyyy-MM-dd", System.Globalization.CultureInfo.InvariantCulture);
}
