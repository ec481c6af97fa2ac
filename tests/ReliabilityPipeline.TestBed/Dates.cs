using System.Globalization;

namespace ReliabilityPipeline.TestBed;

/// <summary>Times in UTC, whatever the host's zone.</summary>
public static class Dates
{
    public static DateTime Utc(int year, int month, int day) => new(year, month, day, 0, 0, 0, DateTimeKind.Utc);

    public static DateTime Utc(string iso8601) =>
        DateTimeOffset.Parse(iso8601, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal).UtcDateTime;
}
