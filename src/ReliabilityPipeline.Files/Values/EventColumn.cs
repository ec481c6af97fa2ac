using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Whether a unit failed, in the words that people use.</summary>
/// <param name="meansCensored">
/// The column says the opposite: true is a survivor. Words such as "failed" keep their own meaning.
/// </param>
internal sealed class EventColumn(Table table, int column, bool meansCensored) : IColumnConvention
{
    private static readonly HashSet<string> FailureWords = Words(
        "f fail failed fails failure failures fault faulty dead died death broken broke defect defective event "
            + "uncensored exact observed fractured cracked worn wornout nok notok "
            + "ausfall ausgefallen defekt défaillant défaillance panne fallo falla fallado guasto"
    );

    private static readonly HashSet<string> SurvivalWords = Words(
        "s c susp suspended suspend suspension suspensions cens censor censored right rightcensored rc "
            + "survived survive survivor surviving running stillrunning runout working stillworking alive ok good "
            + "operating operational functioning inservice stillinservice inuse active intact pass passed "
            + "unfailed notfailed nofailure nonfailure didnotfail "
            + "zensiert intakt läuft inbetrieb censuré enservice censurado suspendido funcionando"
    );

    /// <summary>Beside T, an F is "false" and not "failed".</summary>
    private bool _hasT;

    public int Column => column;

    public bool ReadsAsBefore => !_hasT;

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

    /// <summary>Whether a word in lower case needs the column's heading to mean anything.</summary>
    public static bool IsYesOrNo(string word, bool isBesideT) => AsYesOrNo(word, isBesideT) is not null;

    public static string NotAnEvent(string text) =>
        $"{Names.Quote(text)} is not an event; use 1 and 0, F and S, failed and suspended, or true and false, "
        + "or translate it with a mapping's 'values' or fit's --failed";

    private static bool? AsYesOrNo(string word, bool isBesideT) =>
        word switch
        {
            "1" or "1.0" or "1,0" or "1.00" or "1,00" or "true" or "t" or "yes" or "y" => true,
            "wahr" or "ja" or "vrai" or "oui" or "sí" => true,
            "0" or "0.0" or "0,0" or "0.00" or "0,00" or "false" or "no" or "n" => false,
            "falsch" or "nein" or "faux" or "non" => false,
            "f" when isBesideT => false,
            _ => null,
        };

    private static bool? AsFailure(string word)
    {
        var folded = word.AsSpan().ContainsAnyExceptInRange('a', 'z') ? Names.Fold(word) : word;
        if (FailureWords.Contains(folded))
        {
            return true;
        }

        return SurvivalWords.Contains(folded) ? false : null;
    }

    private static HashSet<string> Words(string words) => [.. words.Split(' ')];
}
