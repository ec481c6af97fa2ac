using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;
using ReliabilityPipeline.Files.Export;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>CSV and its relatives.</summary>
internal static partial class DelimitedTable
{
    private static readonly string[] Delimiters = [",", ";", "\t", "|"];

    public static Table Open(InputFile file, TextSource text, Func<string, bool> isKnown)
    {
        var given = file.Options.Delimiter is "tab" or "\\t"
            ? "\t"
            : file.Options.Delimiter
                ?? (DeclaredDelimiter().Match(text.Start) is { Success: true } match ? match.Groups[1].Value : null);
        if (given is not (null or [not ('"' or '\r' or '\n' or ' ')]))
        {
            throw file.Error("the delimiter must be one character other than a quote or a space, or 'tab'");
        }

        var (delimiter, first, (header, _)) = (given is null ? Delimiters : [given])
            .Select(candidate =>
                (
                    Delimiter: candidate,
                    First: Rows(file, () => new StringReader(text.Start), candidate)
                        .Take(Table.RowsSearchedForHeader)
                        .ToList()
                )
            )
            .Select(reading =>
                (
                    reading.Delimiter,
                    reading.First,
                    Header: Table.FindHeader(reading.First, isKnown) ?? throw file.Error("has no header")
                )
            )
            .MaxBy(reading => (reading.Header.Known, reading.Header.Row.Width));

        // One column of decimal commas looks like two columns under one heading; but "100,1" may well be a time and an event.
        var below = first.Where(row => row.Line > header.Line && !row.IsBlank).ToList();
        if (
            given is null
            && header.Cells.Length == 1
            && below.TrueForAll(row =>
                row.Cells.Length <= 2
                && row.Cells.All(cell => cell.Text!.All(letter => char.IsAsciiDigit(letter) || letter == '.'))
            )
            && below.Exists(row => row[1].Text is { Length: > 0 } and not ("0" or "1"))
        )
        {
            (delimiter, first) = (
                ";",
                [.. Rows(file, () => new StringReader(text.Start), ";").Take(Table.RowsSearchedForHeader)]
            );
            file.Warn("there is one heading, so commas are read as part of the numbers");
        }

        file.Understood($"text delimited by {(delimiter == "\t" ? "tabs" : $"'{delimiter}'")}");
        return Table.Under(file, header, first, Rows(file, text.Open, delimiter), delimiter);
    }

    private static IEnumerable<Row> Rows(InputFile file, Func<TextReader> open, string delimiter)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            MaxFieldSize = Limits.RecordBytes,
            BufferSize = 1 << 15,
        };
        using var parser = new CsvParser(open(), configuration);
        for (long line = 1; Read(parser, file, line); line = parser.RawRow + 1)
        {
            var cells = new Cell[parser.Count];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = new Cell(FormulaGuard.Remove(parser[i].Trim().Trim('\uFEFF', '\u200B', '\x1a')));
            }

            // An opening quote with no partner swallows the lines after it.
            var swallows =
                parser.RawRow > line
                && (
                    parser.RawRecord.Count(letter => letter == '"') % 2 == 1
                    || Array.Exists(cells, cell => LooksLikeRows(cell.Text!, delimiter))
                );
            yield return new Row(
                line,
                cells,
                swallows ? $"a quote is not closed, so lines {line} to {parser.RawRow} run together" : null
            );
        }
    }

    private static bool LooksLikeRows(string text, string delimiter) =>
        text.Split('\n') is { Length: > 2 } lines && lines[1..].All(line => line.Split(delimiter).Length > 2);

    private static bool Read(CsvParser parser, InputFile file, long line)
    {
        try
        {
            return parser.Read();
        }
        catch (CsvHelperException fault)
        {
            throw file.Error(
                line,
                fault is MaxFieldSizeException
                    ? $"a cell is longer than the limit of {Limits.RecordBytes} characters; a quote may not be closed"
                    : "the row cannot be read as delimited text"
            );
        }
    }

    /// <summary>Excel's first line, such as <c>sep=;</c>.</summary>
    [GeneratedRegex("""^"?sep=(.)"?\r?\n""", RegexOptions.IgnoreCase)]
    private static partial Regex DeclaredDelimiter();
}
