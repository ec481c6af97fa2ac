using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Whether a unit failed, in the words that people use.</summary>
/// <param name="meansCensored">
/// The column says the opposite: true is a survivor. Words such as "failed" keep their own meaning.
/// </param>
internal sealed class EventColumn(Table table, int column, bool meansCensored) : ColumnConvention(table, column)
{
    private static readonly Dictionary<string, bool> Events = Lexicon.ByWord("events", meaning => meaning == "failed");
    private static readonly Dictionary<string, bool> Flags = Lexicon.ByWord("flags", meaning => meaning == "yes");

    /// <summary>Beside T, an F is "false" and not "failed".</summary>
    private bool _hasT;

    public override bool ReadsAsBefore => !_hasT;

    public override void Observe(Row row) => _hasT |= row[Column].Text is "T" or "t";

    public override void Settle(IReadOnlyList<ColumnConvention> all)
    {
        if (meansCensored)
        {
            Table.File.Understood($"column {Name} marks survivors");
        }
    }

    /// <summary>Null for an empty cell.</summary>
    /// <exception cref="FormatException">The word is not known.</exception>
    public bool? Read(Row row)
    {
        if (Table.Checked(row, Column).IsEmpty)
        {
            return null;
        }

        var text = row[Column].Text!;
        return HasFailed(text, meansCensored, _hasT) ?? throw new FormatException($"column {Name}: {NotAnEvent(text)}");
    }

    /// <summary>What a word says, be it in a cell or in a mapping; null if it is not known.</summary>
    public static bool? HasFailed(string text, bool meansCensored, bool isBesideT = false)
    {
        var word = text.ToLowerInvariant();
        return AsYesOrNo(word, isBesideT) is { } isYes ? isYes != meansCensored : AsFailure(word);
    }

    /// <summary>Whether a word in lower case needs the column's heading to mean anything.</summary>
    public static bool IsYesOrNo(string word, bool isBesideT) => AsYesOrNo(word, isBesideT) is not null;

    public static bool IsEvent(string text) => HasFailed(text, meansCensored: false) is not null;

    /// <summary>Whether it means a failure under any heading, as a 1 under "censored" does not.</summary>
    public static bool MeansFailed(string text) => AsFailure(text.ToLowerInvariant()) is true;

    public static bool IsNo(string text) =>
        AsYesOrNo(text.ToLowerInvariant(), isBesideT: true) is false || DateText.IsWrittenAsNone(text);

    public static string NotAnEvent(string text) =>
        $"{Names.Quote(text)} is not an event; use 1 and 0, F and S, failed and suspended, or true and false, "
        + "or translate it with a mapping's 'values' or fit's --failed";

    private static bool? AsYesOrNo(string word, bool isBesideT) =>
        Flags.TryGetValue(word, out var isYes) ? isYes
        : isBesideT && word == "f" ? false
        : null;

    private static bool? AsFailure(string word)
    {
        var folded = word.AsSpan().ContainsAnyExceptInRange('a', 'z') ? Names.Fold(word) : word;
        return Events.TryGetValue(folded, out var hasFailed) ? hasFailed : null;
    }
}
