using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>Makes the records that options, a form or a layout stand for.</summary>
public static class CompleteRecords
{
    /// <summary>The date is the id, so that saying it again changes nothing.</summary>
    public static ParsedRecord CompleteUntil(DateTime date, DateTime now)
    {
        // A date is midnight in UTC, which a user's today can be up to a day short of.
        var day = date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        var isToCome = date > now.AddDays(1);
        InvalidInputException.ThrowUnless(!isToCome, $"the records cannot be complete up to {day}, which is to come");

        var parsed = RecordParser.Parse(PipelineJson.ToMessage(Completion(date)));
        InvalidInputException.ThrowUnless(
            parsed.Error is null,
            $"the records cannot be complete up to {day}: {parsed.Error}"
        );

        return parsed;
    }

    internal static CompleteRecord Completion(DateTime date) =>
        new() { Id = "until-" + date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture), Until = date };
}
