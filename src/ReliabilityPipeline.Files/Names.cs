using System.Text;

namespace ReliabilityPipeline.Files;

internal static class Names
{
    /// <summary>Letters and digits in lower case, so that "Lead time", "lead_time" and "leadTime" are one name.</summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder(name.Length);
        foreach (var letter in name)
        {
            if (char.IsLetterOrDigit(letter))
            {
                folded.Append(char.ToLowerInvariant(letter));
            }
        }

        return folded.ToString();
    }

    /// <summary>A user's text for a message: short, on one line, and without control characters.</summary>
    public static string Quote(string text)
    {
        var shown = new StringBuilder("'");
        foreach (var rune in text.EnumerateRunes().Take(60))
        {
            shown.Append(Rune.IsControl(rune) ? "?" : rune.ToString());
        }

        return shown.Append(text.Length > 60 ? "…'" : "'").ToString();
    }

    /// <summary>Whether one insertion, deletion, change or swap of neighbours turns one into the other.</summary>
    public static bool IsOneSlipApart(string a, string b)
    {
        if (Math.Abs(a.Length - b.Length) > 1 || a == b)
        {
            return false;
        }

        var same = a.AsSpan().CommonPrefixLength(b);
        ReadOnlySpan<char> x = a.AsSpan(same),
            y = b.AsSpan(same);
        return x.Length != y.Length
            ? (x.Length > y.Length ? x[1..].SequenceEqual(y) : y[1..].SequenceEqual(x))
            : x[1..].SequenceEqual(y[1..]) || (x[0] == y[1] && x[1] == y[0] && x[2..].SequenceEqual(y[2..]));
    }
}
