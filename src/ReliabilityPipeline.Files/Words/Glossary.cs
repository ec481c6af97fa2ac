namespace ReliabilityPipeline.Files.Words;

/// <summary>
/// What the words in a column of statuses or types say of their rows. Each meaning is a word of the glossary too, so a
/// user can translate an unknown word into it.
/// </summary>
internal sealed class Glossary(string section)
{
    /// <summary>A word this short is a code, which counts only alone, or as in "GRN-104" and "261 Issue".</summary>
    public const int LongestCode = 3;

    private const int LongestPhrase = 3;

    private readonly Dictionary<string, string> _byWord = Lexicon.ByWord(section, meaning => meaning);

    public static Glossary Claims { get; } = new("claims");
    public static Glossary Work { get; } = new("work");
    public static Glossary Movements { get; } = new("movements");
    public static Glossary Destinations { get; } = new("destinations");

    public static Glossary Origins { get; } = new("origins");

    public static Glossary Accounts { get; } = new("accounts");
    public static Glossary Lines { get; } = new("lines");

    public static Glossary Remedies { get; } = new("remedies");

    public static Glossary Stock { get; } = new("stock");
    public static Glossary Orders { get; } = new("orders");
    public static Glossary FaultCodes { get; } = new("fault codes");
    public static Glossary Vehicles { get; } = new("vehicles");

    /// <summary>The one that prevails comes first.</summary>
    public IReadOnlyList<string> Meanings { get; } = [.. Lexicon.Section(section).Keys];

    /// <summary>What an unknown word may mean: each a known word, and a phrase that explains it.</summary>
    public IEnumerable<string[]> Answers =>
        Lexicon
            .Section("answers")
            .GetValueOrDefault(section, "")
            .Split(';', StringSplitOptions.RemoveEmptyEntries)
            .Select(answer => answer.Split('=', StringSplitOptions.TrimEntries));

    public static bool IsCode(string value) => value.Length <= LongestCode || value.All(char.IsAsciiDigit);

    /// <summary>Null unless the whole text is a known word or phrase.</summary>
    public string? OfWhole(string text) => _byWord.GetValueOrDefault(Names.Fold(Letters.Plain(text)));

    /// <summary>Null if no part of the text is known.</summary>
    public string? Of(string text)
    {
        if (OfWhole(text) is { } whole)
        {
            return whole;
        }

        // What goes back to a vendor, or undoes a receipt, was never demand.
        var mentioned = Mentioned(new HeadingWords(text).Written).ToHashSet();
        var undoesReceipt = mentioned.Contains("receipt") && mentioned.Overlaps(["return", "issue"]);
        return undoesReceipt ? "other" : Meanings.FirstOrDefault(mentioned.Contains);
    }

    /// <summary>The longest phrase at each place holds, and a negation takes away the word after it.</summary>
    private IEnumerable<string> Mentioned(string[] words)
    {
        for (var start = 0; start < words.Length; start++)
        {
            var length = Math.Min(LongestPhrase, words.Length - start);
            while (length > 0 && !_byWord.ContainsKey(string.Concat(words[start..(start + length)])))
            {
                length--;
            }

            var phrase = string.Concat(words[start..(start + length)]);
            var leadsNumber = start == 0 && phrase != "" && words.Take(2).Any(word => char.IsAsciiDigit(word[0]));
            if (phrase.Length > LongestCode || leadsNumber)
            {
                yield return _byWord[phrase];
                start += length - 1;
            }
            else if (HeadingWords.IsOf(words[start], "negation"))
            {
                start++;
            }
        }
    }
}
