using System.Globalization;
using System.Text;

namespace ReliabilityPipeline.Records.Text;

/// <summary>
/// Writes each letter in one way. Latin, Greek, Cyrillic, kana and Hangul are covered.
/// </summary>
/// <remarks>
/// <see cref="string.Normalize()"/> changes nothing under <c>InvariantGlobalization</c>. Without that setting every
/// host would need a Unicode library, and its culture would reach the formatting of numbers and dates.
/// </remarks>
public static class Letters
{
    private const int FullWidthOffset = '！' - '!';

    // A Hangul syllable is numbered by its first consonant, its vowel and its last consonant, of which 0 is none.
    private const int HangulVowels = 21;
    private const int HangulEndings = 28;

    /// <summary>From the canonical decompositions of the Unicode Character Database.</summary>
    private static readonly Accent[] Accents =
    [
        new('\u0300', "àèìòùѐѝầằềồờừỳ", "aeiouеиâăêôơưy"),
        new('\u0301', "áéíóúýćĺńŕśźΐάέήίΰόύ", "aeiouyclnrszϊαεηιϋου"),
        new('\u0301', "ώѓќấắếốớứ", "ωгкâăêôơư"),
        new('\u0302', "âêîôûĉĝĥĵŝŵŷậệộ", "aeioucghjswyạẹọ"),
        new('\u0303', "ãñõĩũẫẵẽễỗỡữỹ", "anoiuâăeêôơưy"),
        new('\u0304', "āēīōū", "aeiou"),
        new('\u0306', "ăĕğĭŏŭйўặ", "aegiouиуạ"),
        new('\u0307', "ċėġż", "cegz"),
        new('\u0308', "äëïöüÿϊϋёї", "aeiouyιυеі"),
        new('\u0309', "ảẩẳẻểỉỏổởủửỷ", "aâăeêioôơuưy"),
        new('\u030A', "åů", "au"),
        new('\u030B', "őű", "ou"),
        new('\u030C', "čďěľňřšťž", "cdelnrstz"),
        new('\u031B', "ơư", "ou"),
        new('\u0323', "ạẹịọợụựỵ", "aeioơuưy"),
        new('\u0326', "șț", "st"),
        new('\u0327', "çģķļņŗşţ", "cgklnrst"),
        new('\u0328', "ąęįų", "aeiu"),
        new('\u3099', "がぎぐげござじずぜぞだぢづでどばびぶべぼ", "かきくけこさしすせそたちつてとはひふへほ"),
        new('\u3099', "ゔゞガギグゲゴザジズゼゾダヂヅデドバビブ", "うゝカキクケコサシスセソタチツテトハヒフ"),
        new('\u3099', "ベボヴヷヸヹヺ", "ヘホウワヰヱヲ"),
        new('\u309A', "ぱぴぷぺぽパピプペポ", "はひふへほハヒフヘホ"),
    ];

    private static readonly Dictionary<char, string> Parts = Accents
        .SelectMany(accent => accent.Decompositions)
        .ToDictionary();

    private static readonly Dictionary<string, char> Wholes = Parts.ToDictionary(pair => pair.Value, pair => pair.Key);

    /// <summary>With each accent joined to its letter, and nothing else changed.</summary>
    public static string Composed(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (var letter in text)
        {
            if (composed.Length > 0 && letter >= '\u0300' && Joined(composed[^1], letter) is { } whole)
            {
                composed[^1] = whole;
            }
            else
            {
                composed.Append(letter);
            }
        }

        return composed.ToString();
    }

    /// <summary>In lower case, with accents as marks of their own, and with one kind of dash and apostrophe.</summary>
    public static string Decomposed(string text)
    {
        var lower = text.ToLowerInvariant();
        if (Ascii.IsValid(lower))
        {
            return lower;
        }

        var decomposed = new StringBuilder(lower.Length);
        foreach (var letter in lower)
        {
            Append(decomposed, letter);
        }

        return decomposed.ToString();
    }

    /// <summary>In lower case and without accents.</summary>
    public static string Plain(string text) => string.Concat(Decomposed(text).Where(letter => !IsMark(letter)));

    private static bool IsMark(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark;

    private static void Append(StringBuilder text, char letter)
    {
        if (Parts.TryGetValue(letter, out var parts))
        {
            Append(text, parts[0]);
            text.Append(parts[1]);
            return;
        }

        text.Append(
            letter switch
            {
                >= '！' and <= '～' => $"{(char)(letter - FullWidthOffset)}",
                >= '가' and <= '힣' => HangulParts(letter - '가'),
                (>= '\u2010' and <= '\u2015') or '\u2212' => "-",
                '‘' or '’' => "'",
                'ß' => "ss",
                'ς' => "σ",
                'ﬁ' => "fi",
                'ﬂ' => "fl",
                _ => $"{letter}",
            }
        );
    }

    private static char? Joined(char letter, char mark) =>
        (letter, mark) switch
        {
            (>= '\u1100' and <= '\u1112', >= '\u1161' and <= '\u1175') => (char)(
                '가' + ((letter - '\u1100') * HangulVowels + mark - '\u1161') * HangulEndings
            ),
            (>= '가' and <= '힣', >= '\u11A8' and <= '\u11C2') when (letter - '가') % HangulEndings == 0 => (char)(
                letter + mark - '\u11A7'
            ),
            ('I', '\u0307') => 'İ',
            _ when Wholes.TryGetValue($"{char.ToLowerInvariant(letter)}{mark}", out var whole) => char.IsUpper(letter)
                ? char.ToUpperInvariant(whole)
                : whole,
            _ => null,
        };

    private static string HangulParts(int syllable)
    {
        var first = (char)('\u1100' + syllable / HangulEndings / HangulVowels);
        var vowel = (char)('\u1161' + syllable / HangulEndings % HangulVowels);
        var ending = syllable % HangulEndings;
        return ending == 0 ? $"{first}{vowel}" : $"{first}{vowel}{(char)('\u11A7' + ending)}";
    }

    /// <summary>Each of the letters is the base at the same place, followed by the mark.</summary>
    private sealed record Accent(char Mark, string Accented, string Bases)
    {
        public IEnumerable<KeyValuePair<char, string>> Decompositions =>
            Accented.Zip(Bases, (letter, plain) => KeyValuePair.Create(letter, $"{plain}{Mark}"));
    }
}
