using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using CsvHelper;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Export;

public enum ExportFormat
{
    Jsonl,
    Csv,
    Xlsx,
}

/// <summary>Writes JSON objects as a file that the readers take back. Nested objects become columns such as <c>counters.km</c>.</summary>
public static class Exporter
{
    private const int MaxSheetRows = 1_048_575,
        MaxCellLength = 32_767;
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\t\"\r\n");

    /// <param name="rows">Compact JSON objects. For a table they are gone through twice, first to find the columns.</param>
    public static void Write(IEnumerable<byte[]> rows, ExportFormat format, Stream output)
    {
        if (format == ExportFormat.Jsonl)
        {
            foreach (var row in rows)
            {
                output.Write(row);
                output.WriteByte((byte)'\n');
            }

            return;
        }

        var (columns, count) = (new OrderedDictionary<string, bool>(), 0L);
        foreach (var cells in rows.Select(Cells))
        {
            foreach (var (name, cell) in cells)
            {
                columns.TryAdd(name, true);
            }

            InvalidInputException.ThrowUnless(
                format == ExportFormat.Csv
                    || (++count <= MaxSheetRows && cells.Values.All(cell => !(cell.Text?.Length > MaxCellLength))),
                "there is more than a sheet can hold; export as CSV or JSON Lines"
            );
        }

        if (format == ExportFormat.Csv)
        {
            WriteCsv(rows, [.. columns.Keys], output);
        }
        else
        {
            WriteWorkbook(rows, [.. columns.Keys], output);
        }
    }

    private static Dictionary<string, Cell> Cells(byte[] row)
    {
        using var document = JsonDocument.Parse(row);
        return JsonSource.Flatten(document.RootElement).ToDictionary();
    }

    private static void WriteCsv(IEnumerable<byte[]> rows, string[] columns, Stream output)
    {
        // Without the byte-order mark Excel takes the file for a Windows code page.
        using var csv = new CsvWriter(
            new StreamWriter(output, new UTF8Encoding(encoderShouldEmitUTF8Identifier: true), leaveOpen: true),
            CultureInfo.InvariantCulture
        );
        foreach (var cells in rows.Select(Cells).Prepend(columns.ToDictionary(name => name, name => new Cell(name))))
        {
            foreach (var cell in columns.Select(name => cells.GetValueOrDefault(name)))
            {
                // Quoting every other delimiter too keeps a cell whole in a spreadsheet set to split at semicolons.
                var text = cell.IsTyped ? cell.Text! : FormulaGuard.Add(cell.Text ?? "");
                csv.WriteField(text, shouldQuote: text.AsSpan().ContainsAny(Separators));
            }

            csv.NextRecord();
        }
    }

    private static void WriteWorkbook(IEnumerable<byte[]> rows, string[] columns, Stream output) =>
        output.SaveAs(
            rows.Select(Cells)
                .Select(cells =>
                    columns.ToDictionary(
                        name => name,
                        object? (name) =>
                            cells.GetValueOrDefault(name) switch
                            {
                                { IsTyped: true } number => double.Parse(number.Text!, CultureInfo.InvariantCulture),
                                var other => other.Text,
                            }
                    )
                ),
            configuration: new OpenXmlConfiguration { AutoFilter = false }
        );
}
