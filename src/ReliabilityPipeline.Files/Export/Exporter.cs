using System.Buffers;
using System.Text;
using CsvHelper;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Export;

/// <summary>The kinds of file that can be written.</summary>
public enum ExportFormat
{
    Jsonl,
    Csv,
    Xlsx,

    /// <summary>Written by <see cref="ParquetExporter"/>, which needs to know the types.</summary>
    Parquet,
}

/// <summary>
/// JSON objects enter, and a file leaves that the readers take back. Nested objects become columns such as
/// <c>counters.km</c>.
/// </summary>
public static class Exporter
{
    /// <summary>Excel's limit, less the header.</summary>
    private const int MaxSheetRows = 1_048_575;

    /// <summary>Excel's limit.</summary>
    private const int MaxCellLength = 32_767;

    /// <summary>Excel allows 31 characters, and a number may have to follow.</summary>
    private const int MaxSheetName = 24;

    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    /// <param name="rows">Compact JSON objects. A table goes through them twice, first to find the columns.</param>
    public static void Write(IEnumerable<byte[]> rows, ExportFormat format, Stream output)
    {
        switch (format)
        {
            case ExportFormat.Jsonl:
                WriteLines(rows, output);
                break;
            case ExportFormat.Csv:
                WriteCsv(rows, output);
                break;
            case ExportFormat.Xlsx:
                WriteSheets([("Sheet1", rows)], output);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(format));
        }
    }

    /// <summary>A workbook with these sheets, whose names are made fit for Excel.</summary>
    public static void WriteSheets(IEnumerable<(string Name, IEnumerable<byte[]> Rows)> sheets, Stream output)
    {
        var book = new Dictionary<string, object>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, rows) in sheets)
        {
            var letters = name.Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '.' ? letter : ' ');
            var plain = string.Concat(letters.Take(MaxSheetName)).Trim();
            var isFree = plain != "" && !book.ContainsKey(plain);
            book[isFree ? plain : $"{plain} ({book.Count + 1})".Trim()] = SheetRows(rows);
        }

        output.SaveAs(book, configuration: new OpenXmlConfiguration { AutoFilter = false });
    }

    private static void WriteLines(IEnumerable<byte[]> rows, Stream output)
    {
        foreach (var row in rows)
        {
            output.Write(row);
            output.WriteByte((byte)'\n');
        }
    }

    private static void WriteCsv(IEnumerable<byte[]> rows, Stream output)
    {
        var columns = Columns(rows.Select(Cells));

        // Without the byte-order mark Excel takes the file for a Windows code page.
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true);
        using var text = new StreamWriter(output, encoding, leaveOpen: true);
        using var csv = new CsvWriter(text, CultureInfo.InvariantCulture);

        WriteCsvRow(csv, columns.Select(name => new Cell(name)));
        foreach (var cells in rows.Select(Cells))
        {
            WriteCsvRow(csv, columns.Select(name => cells.GetValueOrDefault(name)));
        }
    }

    private static void WriteCsvRow(CsvWriter csv, IEnumerable<Cell> cells)
    {
        foreach (var cell in cells)
        {
            var text = cell.IsTyped ? cell.Text! : FormulaGuard.Add(cell.Text ?? "");

            // Quoting every other delimiter too keeps a cell whole in a spreadsheet set to split at semicolons.
            csv.WriteField(text, shouldQuote: text.AsSpan().ContainsAny(Separators));
        }

        csv.NextRecord();
    }

    private static IEnumerable<Dictionary<string, object?>> SheetRows(IEnumerable<byte[]> rows)
    {
        var columns = Columns(rows.Select(Cells).Select(CheckedToFitSheet));
        return rows.Select(Cells)
            .Select(row => columns.ToDictionary(name => name, name => SheetValue(row.GetValueOrDefault(name))));
    }

    private static Dictionary<string, Cell> CheckedToFitSheet(Dictionary<string, Cell> cells, int rowIndex)
    {
        var hasLongCell = cells.Values.Any(cell => cell.Text?.Length > MaxCellLength);
        InvalidInputException.ThrowUnless(
            rowIndex < MaxSheetRows && !hasLongCell,
            "there is more than a sheet can hold; export as CSV or JSON Lines"
        );
        return cells;
    }

    private static object? SheetValue(Cell cell) =>
        cell.IsTyped ? double.Parse(cell.Text!, CultureInfo.InvariantCulture) : cell.Text;

    /// <summary>Every name that any row has, in order of first appearance.</summary>
    private static string[] Columns(IEnumerable<Dictionary<string, Cell>> rows) =>
        [.. rows.SelectMany(cells => cells.Keys).Distinct()];

    internal static Dictionary<string, Cell> Cells(byte[] row)
    {
        using var document = JsonDocument.Parse(row);
        return JsonTable.Flatten(document.RootElement).ToDictionary(named => named.Name, named => named.Cell);
    }
}
