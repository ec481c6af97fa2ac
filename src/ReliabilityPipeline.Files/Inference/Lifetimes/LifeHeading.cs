using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>What the words of a heading in a table of lives suggest. The values must bear it out.</summary>
internal static class LifeHeading
{
    public static bool NamesEnd(this HeadingWords words) =>
        !words.Is("start") && (words.Is("end") || words.Written is ["to", ..] or [.., "to"]);

    public static bool NamesFailure(this HeadingWords words) => !IsNegated(words) && words.Is("failure");

    /// <summary>Such as "Failed" or "Failures", but not "Failure time" or "Failure mode".</summary>
    public static bool NamesFailures(this HeadingWords words) => words.NamesFailure() && !words.Is("age", "cause");

    public static bool NamesSurvival(this HeadingWords words) =>
        words.Is("survival")
            ? !IsNegated(words)
            : words.Written.Contains("still") || (IsNegated(words) && words.Is("breakage"));

    /// <summary>Such as "Units" or "No. of parts", but not "Part no." or "Number of starts".</summary>
    public static bool NamesCount(this HeadingWords words) =>
        (words.Is("count") || (words.Written.Length > 1 && words.Is("number")))
        && words.IsOnly("count", "number", "beside a count");

    /// <summary>Such as "Failures" or "Number suspended".</summary>
    public static bool NamesAmount(this HeadingWords words) =>
        words.Written.Any(word => HeadingWords.IsOf(word, "count", "number", "amount"));

    public static bool MayNameCount(this HeadingWords words) =>
        words.Is("count", "size") && !words.Written.Contains("per");

    private static bool IsNegated(HeadingWords words) => words.Written.AsSpan().ContainsAny("not", "non");
}
