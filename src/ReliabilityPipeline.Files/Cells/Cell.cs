namespace ReliabilityPipeline.Files.Cells;

/// <summary>One value of a table, as text.</summary>
/// <param name="Text">Trimmed.</param>
/// <param name="IsTyped">The file itself says that this is a number or a date; the text is its invariant form.</param>
/// <param name="Fault">With a fault there is no text.</param>
internal readonly record struct Cell(string? Text, bool IsTyped = false, CellFault Fault = CellFault.None)
{
    /// <summary>Longer text is no word for "missing", and need not be copied into upper case to find out.</summary>
    private const int LongestMissingWord = 4;

    public bool IsEmpty => string.IsNullOrEmpty(Text);

    /// <summary>Empty, or a word such as N/A.</summary>
    public bool IsMissing => IsEmpty || (CouldBeMissingWord(Text!) && MeansMissing(Text!));

    /// <summary>Its value is unknown. A failed look-up, #N/A, only says that there is none.</summary>
    public bool IsBroken => Fault is not (CellFault.None or CellFault.NotAvailable);

    public bool StartsWithDigit => Text is [>= '0' and <= '9', ..];

    /// <summary>From text that may be a spreadsheet's error value.</summary>
    public static Cell Of(string text) =>
        text is ['#', ..] && CellFaults.Of(text) is { } fault ? new Cell(Text: null, Fault: fault) : new Cell(text);

    private static bool CouldBeMissingWord(string text) =>
        text.Length <= LongestMissingWord && text[0] is 'N' or 'n' or '#' or '-' or '–' or '—';

    private static bool MeansMissing(string word) =>
        word.ToUpperInvariant() is "NA" or "N/A" or "#N/A" or "NULL" or "NAN" or "NONE" or "-" or "–" or "—";
}
