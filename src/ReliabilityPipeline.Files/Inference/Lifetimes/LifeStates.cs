using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>What a row says of its unit at the age that it gives.</summary>
internal enum LifeState
{
    Failed,
    Survived,

    /// <summary>Left-censored.</summary>
    FailedEarlier,

    /// <summary>Interval-censored, which needs both bounds.</summary>
    FailedBetween,
}

/// <summary>The words for a unit's state, which in a table of lives include the kinds of censoring.</summary>
internal static class LifeStates
{
    /// <summary>Null for a word that is not known.</summary>
    public static LifeState? Of(string word) =>
        OfCensoring(word) ?? From(EventColumn.HasFailed(word, meansCensored: false));

    public static LifeState? From(bool? hasFailed) =>
        hasFailed switch
        {
            null => null,
            true => LifeState.Failed,
            false => LifeState.Survived,
        };

    /// <summary>Null unless the word says that the age at failure is not exact.</summary>
    public static LifeState? OfCensoring(string word) =>
        Names.Fold(word) switch
        {
            "left" or "leftcensored" or "lc" => LifeState.FailedEarlier,
            "interval" or "intervalcensored" or "ic" => LifeState.FailedBetween,
            _ => null,
        };

    /// <summary>Whether a phrase such as "removed, no failure" may say that a unit survived.</summary>
    public static bool IsHintedBy(string text)
    {
        var words = new HeadingWords(text);
        var isState = Of(text) is LifeState.Survived || Names.Fold(text) is "failed" or "failure" or "fail";
        return text is not ("right" or "left")
            && !EventColumn.IsYesOrNo(text, isBesideT: false)
            && (isState || words.NamesSurvival());
    }
}
