using Cronos;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Worker.Scheduling;

internal sealed record CronSchedule(string Text, CronExpression Expression, TimeZoneInfo Zone)
{
    /// <summary>
    /// Expressions of five fields, or six with seconds, separated by semicolons. <c>none</c> is no schedule.
    /// </summary>
    public static List<CronSchedule> ParseAll(string expressions, string timeZone)
    {
        if (!TimeZoneInfo.TryFindSystemTimeZoneById(timeZone, out var zone))
        {
            throw new InvalidInputException($"TimeZone '{timeZone}' is unknown; use a name such as Europe/Berlin");
        }

        return
        [
            .. expressions
                .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Where(text => text != "none")
                .Select(text =>
                    CronExpression.TryParse(
                        text,
                        text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length == 6
                            ? CronFormat.IncludeSeconds
                            : CronFormat.Standard,
                        out var expression
                    )
                        ? new CronSchedule(text, expression, zone)
                        : throw new InvalidInputException(
                            $"Schedule '{text}' is not a cron expression such as '0 2 * * *'"
                        )
                ),
        ];
    }

    public DateTime? NextAfter(DateTime time) => Expression.GetNextOccurrence(time, Zone);
}
