using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>Makes the records that options, a form or a layout stand for.</summary>
public static class CompleteRecords
{
    /// <summary>The date is the id, so that saying it again changes nothing.</summary>
    public static ParsedRecord CompleteUntil(DateTime date, DateTime now)
    {
        var refusal =
            $"the records cannot be complete up to {date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)}";

        // A date is midnight in UTC, which a user's today can be up to a day short of.
        InvalidInputException.ThrowUnless(date <= now.AddDays(1), $"{refusal}, which is to come");
        var parsed = RecordParser.Parse(PipelineJson.ToMessage(Completion(date)));
        return parsed.Error is null ? parsed : throw new InvalidInputException($"{refusal}: {parsed.Error}");
    }

    internal static CompleteRecord Completion(DateTime date) =>
        new() { Id = "until-" + date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture), Until = date };
}
