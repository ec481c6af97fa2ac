namespace ReliabilityPipeline.Files.Cells;

/// <summary>
/// A spreadsheet runs a CSV cell that starts like a formula. A leading apostrophe keeps it text, and comes off again on
/// import.
/// </summary>
internal static class FormulaGuard
{
    public static string Add(string text) => StartsLikeFormula(text) ? "'" + text : text;

    public static string Remove(string text) => text.StartsWith('\'') && StartsLikeFormula(text) ? text[1..] : text;

    private static bool StartsLikeFormula(string text) =>
        text.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
