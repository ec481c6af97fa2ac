namespace ReliabilityPipeline.Files.Tables;

/// <summary>Whether a unit failed, in the words that people use.</summary>
/// <param name="meansCensored">
/// The column says the opposite: true is a survivor. Words such as "failed" keep their own meaning.
/// </param>
internal sealed class EventColumn(Table table, int column, bool meansCensored) : IColumnConvention
{
    /// <summary>Beside T, an F is "false" and not "failed".</summary>
    private bool _hasT;

    public int Column => column;

    private string Name => Names.Quote(table.Header[column]);

    public void Observe(Row row) => _hasT |= row[column].Text is "T" or "t";

    public void Settle(IReadOnlyList<IColumnConvention> all)
    {
        if (meansCensored)
        {
            table.File.Understood($"column {Name} marks survivors");
        }
    }

    /// <summary>Null for an empty cell.</summary>
    /// <exception cref="FormatException">The word is not known.</exception>
    public bool? Read(Row row)
    {
        if (table.Checked(row, column).IsEmpty)
        {
            return null;
        }

        var text = row[column].Text!;
        return HasFailed(text, meansCensored, _hasT) ?? throw new FormatException($"column {Name}: {NotAnEvent(text)}");
    }

    /// <summary>What a word says, be it in a cell or in a mapping; null if it is not known.</summary>
    public static bool? HasFailed(string text, bool meansCensored, bool isBesideT = false)
    {
        var word = text.ToLowerInvariant();
        if (AsYesOrNo(word, isBesideT) is { } isYes)
        {
            return meansCensored ? !isYes : isYes;
        }

        return AsFailure(word);
    }

    public static string NotAnEvent(string text) =>
        $"{Names.Quote(text)} is not an event; use 1 and 0, F and S, failed and suspended, or true and false";

    private static bool? AsYesOrNo(string word, bool isBesideT) =>
        word switch
        {
            "1" or "1.0" or "1,0" or "1.00" or "1,00" or "true" or "t" or "yes" or "y" or "wahr" or "vrai" => true,
            "0" or "0.0" or "0,0" or "0.00" or "0,00" or "false" or "no" or "n" or "falsch" or "faux" => false,
            "f" when isBesideT => false,
            _ => null,
        };

    private static bool? AsFailure(string word) =>
        word switch
        {
            "f" or "fail" or "failed" or "failure" or "dead" or "broken" or "event" or "uncensored" => true,
            "s" or "c" or "suspended" or "suspension" or "censored" or "right censored" or "right-censored" => false,
            "survived" or "survivor" or "running" or "working" or "alive" or "ok" => false,
            _ => null,
        };
}
