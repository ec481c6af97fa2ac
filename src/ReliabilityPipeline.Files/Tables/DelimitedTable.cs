using CsvHelper;
using CsvHelper.Configuration;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>CSV and its relatives.</summary>
internal static partial class DelimitedTable
{
    private static readonly string[] Delimiters = [",", ";", "\t", "|"];

    public static Table Open(InputFile file, TextSource text, Func<string, bool> isKnown)
    {
        var given = GivenDelimiter(file, text);
        var candidates = given is null ? Delimiters : [given];
        var best = candidates
            .Select(delimiter => Try(file, text, delimiter, isKnown))
            .MaxBy(trial => (trial.Header.Known, trial.Header.Row.Width))!;

        if (given is null && IsOneColumnOfDecimalCommas(best))
        {
            best = best with { Delimiter = ";", FirstRows = FirstRows(file, text, ";") };
            file.Warn("there is one heading, so commas are read as part of the numbers");
        }

        var shown = best.Delimiter == "\t" ? "tabs" : $"'{best.Delimiter}'";
        file.Understood($"text delimited by {shown}");

        var allRows = Rows(file, text.Open, best.Delimiter);
        var table = Table.Under(file, best.Header.Row, best.FirstRows, allRows, best.Delimiter);
        return table with { LikelyRows = text.LikelyLines };
    }

    /// <summary>From the options, or else from the file's first line; null if neither names one.</summary>
    private static string? GivenDelimiter(InputFile file, TextSource text)
    {
        var given = file.Options.Delimiter;
        if (given is "tab" or "\\t")
        {
            return "\t";
        }

        if (given is null && DeclaredDelimiter().Match(text.Start) is { Success: true } declared)
        {
            given = declared.Groups[1].Value;
        }

        var isUnusable = given is { Length: not 1 } or "\"" or "\r" or "\n" or " ";
        file.RefuseIf(isUnusable, "the delimiter must be one character other than a quote or a space, or 'tab'");

        return given;
    }

    private static DelimiterTrial Try(InputFile file, TextSource text, string delimiter, Func<string, bool> isKnown)
    {
        var firstRows = FirstRows(file, text, delimiter);
        var header = HeaderRow.Find(firstRows, isKnown) ?? throw file.Error("has no header");
        return new DelimiterTrial(delimiter, firstRows, header);
    }

    private static List<Row> FirstRows(InputFile file, TextSource text, string delimiter) =>
        [.. Rows(file, () => new StringReader(text.Start), delimiter).Take(HeaderRow.RowsSearched)];

    /// <summary>
    /// One column of decimal commas looks like two columns under one heading; but "100,1" may well be a time and an
    /// event.
    /// </summary>
    private static bool IsOneColumnOfDecimalCommas(DelimiterTrial trial)
    {
        var header = trial.Header.Row;
        var below = trial.FirstRows.FindAll(row => row.Line > header.Line && !row.IsBlank);
        return header.Cells.Length == 1 && below.TrueForAll(CouldBeOneNumber) && below.Exists(EndsUnlikeAnEvent);

        static bool CouldBeOneNumber(Row row) => row.Cells.Length <= 2 && row.Cells.All(IsDigitsAndPoints);

        static bool IsDigitsAndPoints(Cell cell) =>
            (cell.Text ?? "").All(letter => char.IsAsciiDigit(letter) || letter == '.');

        static bool EndsUnlikeAnEvent(Row row) => row[1].Text is not (null or "" or "0" or "1");
    }

    /// <summary>As in a spreadsheet, a quote is an ordinary character unless the cell starts with it.</summary>
    private static IEnumerable<Row> Rows(InputFile file, Func<TextReader> open, string delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            MaxFieldSize = Limits.RecordBytes,
            BufferSize = TextSource.BlockSize,
        };
        using var parser = new CsvParser(open(), configuration);
        for (var line = 1L; Advance(file, parser, line); line = parser.RawRow + 1)
        {
            var row = new Row(line, new Cell[parser.Count]);
            for (var column = 0; column < row.Cells.Length; column++)
            {
                row.Cells[column] = ToCell(parser[column]);
            }

            var runsOn = parser.RawRow > line && HasUnclosedQuote(row, parser.RawRecord.Count('"'), delimiter);
            var problem = runsOn ? $"a quote is not closed, so lines {line} to {parser.RawRow} run together" : null;
            yield return runsOn ? row with { Problem = problem } : row;
        }
    }

    private static bool Advance(InputFile file, CsvParser parser, long line)
    {
        try
        {
            return parser.Read();
        }
        catch (MaxFieldSizeException)
        {
            var limit = $"the limit of {Limits.RecordBytes} characters";
            throw file.Error(line, $"a cell is longer than {limit}; a quote may not be closed");
        }
    }

    private static Cell ToCell(string text)
    {
        // Nearly every cell starts and ends with a letter or a digit, and then has nothing to be taken off.
        if (text is [var first, ..] && char.IsAsciiLetterOrDigit(first) && char.IsAsciiLetterOrDigit(text[^1]))
        {
            return new Cell(text);
        }

        // A byte-order mark, a zero-width space and DOS's end-of-file mark cannot be seen, and mean nothing.
        var visible = text.Trim().Trim('\uFEFF', '\u200B', '\u001A');
        return Cell.Of(FormulaGuard.Remove(visible));
    }

    /// <summary>An opening quote with no partner swallows the lines after it, up to the next quote.</summary>
    private static bool HasUnclosedQuote(Row row, long quotes, string delimiter) =>
        quotes % 2 == 1 || Array.Exists(row.Cells, cell => LooksLikeRows(cell.Text ?? "", delimiter));

    /// <summary>Whether the text goes on for several more lines, each of several cells.</summary>
    private static bool LooksLikeRows(string text, string delimiter)
    {
        var laterLines = text.Split('\n')[1..];
        return laterLines.Length > 1 && laterLines.All(line => line.Split(delimiter).Length > 2);
    }

    /// <summary>Excel's first line, such as <c>sep=;</c>.</summary>
    [GeneratedRegex("""^"?sep=(.)"?\r?\n""", RegexOptions.IgnoreCase)]
    private static partial Regex DeclaredDelimiter();

    /// <summary>How the start of the file reads with one delimiter.</summary>
    private sealed record DelimiterTrial(string Delimiter, List<Row> FirstRows, HeaderRow Header);
}
