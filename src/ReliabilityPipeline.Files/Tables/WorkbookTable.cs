using System.Globalization;
using System.IO.Compression;
using System.Xml;
using MiniExcelLibs;
using MiniExcelLibs.OpenXml;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>One sheet of an xlsx workbook.</summary>
internal static class WorkbookTable
{
    /// <summary>Old Mac workbooks count days from 1904, which the library does not allow for.</summary>
    private const int DaysFrom1900To1904 = 1462;

    public static bool IsWorkbook(InputFile file)
    {
        var magic = new byte[4];
        file.Rewind().ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        return magic is [0xD0, 0xCF, 0x11, 0xE0]
            ? throw file.Error("is an old .xls or a password-protected workbook; save it as .xlsx or CSV")
            : magic is [0x50, 0x4B, 3, 4];
    }

    /// <summary>The sheet asked for, or else the one with most known headings.</summary>
    public static Table Open(InputFile file, Func<string, bool> isKnown)
    {
        var dayShift = Guarded(file, () => Inspect(file));
        var sheets = Guarded(file, () => file.Rewind().GetSheetNames());
        var candidates = sheets
            .Where(sheet => file.Options.Sheet?.Equals(sheet, StringComparison.OrdinalIgnoreCase) ?? true)
            .Select(sheet =>
                (
                    Name: sheet,
                    First: Rows(file, sheet, dayShift)
                        .Take(10_000)
                        .Where(row => !row.IsBlank)
                        .Take(Table.RowsSearchedForHeader)
                        .ToList()
                )
            )
            .Where(sheet => sheet.First.Count > 0)
            .Select(sheet => (sheet.Name, sheet.First, Header: Table.FindHeader(sheet.First, isKnown)!.Value))
            .OrderByDescending(sheet => sheet.Header.Known)
            .ToList();
        var names = string.Join(", ", sheets.Select(Names.Quote));
        if (candidates.Count == 0)
        {
            throw file.Error(
                $"has no sheet {(file.Options.Sheet is { } wanted ? $"named {Names.Quote(wanted)} " : "")}with data; its sheets are {names}"
            );
        }

        var (name, first, header) = candidates[0];
        if (candidates.Count > 1 && candidates[1].Header.Known == header.Known)
        {
            throw file.Error($"has several sheets with data ({names}); choose one with --sheet");
        }

        if (candidates.Skip(1).Any(sheet => sheet.Header.Known > 1))
        {
            file.Warn($"only the sheet {Names.Quote(name)} is read; choose another with --sheet");
        }

        file.Understood($"workbook, sheet {Names.Quote(name)}");
        return Table.Under(file, header.Row, first, Rows(file, name, dayShift), null);
    }

    private static IEnumerable<Row> Rows(InputFile file, string sheet, int dayShift)
    {
        using var rows = Guarded(file, () =>
            file.Rewind()
                .Query(sheetName: sheet, configuration: new OpenXmlConfiguration { EnableSharedStringCache = false })
                .Cast<IDictionary<string, object?>>()
                .GetEnumerator()
        );
        for (var line = 1; Guarded(file, rows.MoveNext); line++)
        {
            // Cells are keyed by column letters, and a row may skip some.
            var byColumn = rows
                .Current.Where(pair => pair.Value is not null)
                .ToDictionary(
                    pair => pair.Key.Aggregate(0, (index, letter) => 26 * index + letter - 'A' + 1) - 1,
                    pair => pair.Value
                );
            yield return new Row(
                line,
                [
                    .. Enumerable
                        .Range(0, byColumn.Keys.DefaultIfEmpty(-1).Max() + 1)
                        .Select(column =>
                            byColumn.GetValueOrDefault(column) switch
                            {
                                null => default,
                                string text => new Cell(text.Trim()),
                                DateTime time => new Cell(
                                    time.AddDays(dayShift)
                                        .ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture),
                                    IsTyped: true
                                ),
                                bool flag => new Cell(flag ? "true" : "false"),
                                var value => new Cell(
                                    Convert.ToString(value, CultureInfo.InvariantCulture),
                                    IsTyped: value is not TimeSpan
                                ),
                            }
                        ),
                ]
            );
        }
    }

    /// <summary>Refuses a workbook that is too large, and returns the days to add to its dates.</summary>
    private static int Inspect(InputFile file)
    {
        using var archive = new ZipArchive(file.Rewind(), ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.WorkbookBytes)
        {
            throw file.Error($"unpacks to more than the limit of {Limits.WorkbookBytes >> 20} MB; save it as CSV");
        }

        using var xml = XmlReader.Create(
            (
                archive.GetEntry("xl/workbook.xml") ?? throw file.Error("is a zip archive but not an xlsx workbook")
            ).Open()
        );
        while (xml.Read())
        {
            if (xml.LocalName == "workbookPr" && xml.GetAttribute("date1904") is "1" or "true")
            {
                return DaysFrom1900To1904;
            }
        }

        return 0;
    }

    /// <summary>A damaged workbook can raise nearly any exception from the zip, XML and Excel layers.</summary>
    private static T Guarded<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is not (InvalidInputException or OutOfMemoryException))
        {
            throw file.Error($"cannot be read as a workbook: {fault.Message}");
        }
    }
}
