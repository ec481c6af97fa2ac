using System.Text;

namespace ReliabilityPipeline.Records.Text;

/// <summary>
/// A name that a user gave to a field or a column enters, and leaves in a form to compare or to show in a message.
/// </summary>
public static class Names
{
    /// <summary>Enough to recognise a value, while a message stays short.</summary>
    private const int LongestQuote = 60;

    /// <summary>Letters and digits in lower case, so "Lead time", "lead_time" and "leadTime" are one name.</summary>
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

    /// <summary>Such as "1 claim" or "2 claims".</summary>
    public static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>A user's text for a message: short, on one line, and without control characters.</summary>
    public static string Quote(string text)
    {
        var shown = new StringBuilder();
        foreach (var rune in text.EnumerateRunes().Take(LongestQuote))
        {
            shown.Append(Rune.IsControl(rune) ? "?" : rune.ToString());
        }

        var ellipsis = text.Length > LongestQuote ? "…" : "";
        return $"'{shown}{ellipsis}'";
    }

    /// <summary>Whether one insertion, deletion, change or swap of neighbours turns one into the other.</summary>
    public static bool IsOneSlipApart(string a, string b)
    {
        if (Math.Abs(a.Length - b.Length) > 1 || a == b)
        {
            return false;
        }

        // The slip is at the first difference.
        var sameLength = a.AsSpan().CommonPrefixLength(b);
        var restOfA = a.AsSpan(sameLength);
        var restOfB = b.AsSpan(sameLength);
        if (restOfA.Length > restOfB.Length)
        {
            return restOfA[1..].SequenceEqual(restOfB);
        }

        if (restOfB.Length > restOfA.Length)
        {
            return restOfB[1..].SequenceEqual(restOfA);
        }

        var isOneChange = restOfA[1..].SequenceEqual(restOfB[1..]);
        if (isOneChange)
        {
            return true;
        }

        var startsSwapped = restOfA[0] == restOfB[1] && restOfA[1] == restOfB[0];
        return startsSwapped && restOfA[2..].SequenceEqual(restOfB[2..]);
    }
}
