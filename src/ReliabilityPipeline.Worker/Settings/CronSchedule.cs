using Cronos;
using ReliabilityPipeline.Statistics;
using TimeZoneConverter;

namespace ReliabilityPipeline.Worker.Settings;

/// <summary>A cron expression, and the time zone in which it is read.</summary>
internal sealed record CronSchedule(string Text, CronExpression Expression, TimeZoneInfo Zone)
{
    /// <summary>
    /// Expressions of five fields, or six with seconds, separated by semicolons. <c>none</c> is no schedule.
    /// </summary>
    public static List<CronSchedule> ParseAll(string expressions, string timeZone)
    {
        // Without ICU the runtime knows only the platform's own names, which on Windows are not IANA's.
        var isKnown =
            TimeZoneInfo.TryFindSystemTimeZoneById(timeZone, out var zone)
            || TZConvert.TryGetTimeZoneInfo(timeZone, out zone);
        if (!isKnown || zone is null)
        {
            throw new InvalidInputException($"TimeZone '{timeZone}' is unknown; use a name such as Europe/Berlin");
        }

        var texts = expressions.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return [.. texts.Where(text => text != "none").Select(text => Parse(text, zone))];
    }

    public DateTime? NextAfter(DateTime time) => Expression.GetNextOccurrence(time, Zone);

    private static CronSchedule Parse(string text, TimeZoneInfo zone)
    {
        var fields = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var format = fields.Length == 6 ? CronFormat.IncludeSeconds : CronFormat.Standard;
        if (!CronExpression.TryParse(text, format, out var expression))
        {
            throw new InvalidInputException($"Schedule '{text}' is not a cron expression such as '0 2 * * *'");
        }

        return new CronSchedule(text, expression, zone);
    }
}
