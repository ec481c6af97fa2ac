namespace ReliabilityPipeline.Files.Values;

/// <summary>Keys under which the spellings of one name meet. They are never stored.</summary>
internal static class NameKeys
{
    /// <summary>Equal for names that differ only in case, spacing, Unicode form or a number's leading zeros.</summary>
    public static string TwinKey(string name)
    {
        var decomposed = Letters.Decomposed(name.All(char.IsAsciiDigit) ? name.TrimStart('0') : name);
        return decomposed.Any(IsInvisible)
            ? string.Concat(decomposed.Where(letter => !IsInvisible(letter)))
            : decomposed;
    }

    /// <summary>Also equal where they differ in accents, punctuation or leading zeros, or have O for 0.</summary>
    public static string LooseKey(string name)
    {
        var folded = Names.Fold(Letters.Plain(name)).Replace('o', '0');
        return string.Concat(folded.Where((_, place) => !IsLeadingZero(folded, place)));
    }

    private static bool IsInvisible(char letter) =>
        char.IsWhiteSpace(letter) || char.GetUnicodeCategory(letter) == UnicodeCategory.Format;

    private static bool IsLeadingZero(string text, int place) =>
        text[place] == '0' && text.AsSpan(..place).TrimEnd('0') is not [.., >= '1' and <= '9'];
}
