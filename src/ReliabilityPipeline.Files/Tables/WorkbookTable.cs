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

    /// <summary>Bounds the search for a header in a sheet of blank rows.</summary>
    private const int RowsScanned = 10_000;

    public static bool IsWorkbook(InputFile file)
    {
        var magic = new byte[4];
        file.Rewind().ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);

        var isCompoundFile = magic is [0xD0, 0xCF, 0x11, 0xE0];
        if (isCompoundFile)
        {
            throw file.Error("is an old .xls or a password-protected workbook; save it as .xlsx or CSV");
        }

        var isZipArchive = magic is [0x50, 0x4B, 3, 4];
        return isZipArchive;
    }

    /// <summary>The sheet asked for, or else the one with most known headings.</summary>
    public static Table Open(InputFile file, Func<string, bool> isKnown)
    {
        var dayShift = Guarded(file, () => Inspect(file));
        var names = Guarded(file, () => file.Rewind().GetSheetNames());

        var withData = new List<Sheet>();
        foreach (var name in names.Where(name => IsWanted(file, name)))
        {
            var filledRows = Rows(file, name, dayShift).Take(RowsScanned).Where(row => !row.IsBlank);
            var firstRows = filledRows.Take(HeaderRow.RowsSearched).ToList();
            if (HeaderRow.Find(firstRows, isKnown) is { } header)
            {
                withData.Add(new Sheet(name, firstRows, header));
            }
        }

        var sheet = Choose(file, withData, names);
        file.Understood($"workbook, sheet {Names.Quote(sheet.Name)}");
        return Table.Under(file, sheet.Header.Row, sheet.FirstRows, Rows(file, sheet.Name, dayShift), delimiter: null);
    }

    private static bool IsWanted(InputFile file, string sheet) =>
        file.Options.Sheet is null || file.Options.Sheet.Equals(sheet, StringComparison.OrdinalIgnoreCase);

    private static Sheet Choose(InputFile file, List<Sheet> withData, List<string> allNames)
    {
        var listing = string.Join(", ", allNames.Select(Names.Quote));
        if (withData.Count == 0)
        {
            var named = file.Options.Sheet is { } wanted ? $"named {Names.Quote(wanted)} " : "";
            throw file.Error($"has no sheet {named}with data; its sheets are {listing}");
        }

        var ranked = withData.OrderByDescending(sheet => sheet.Header.Known).ToList();
        var best = ranked[0];
        var runnerUp = ranked.ElementAtOrDefault(1);
        if (runnerUp?.Header.Known == best.Header.Known)
        {
            throw file.Error($"has several sheets with data ({listing}); choose one with --sheet");
        }

        if (runnerUp?.Header.Known > 1)
        {
            file.Warn($"only the sheet {Names.Quote(best.Name)} is read; choose another with --sheet");
        }

        return best;
    }

    private static IEnumerable<Row> Rows(InputFile file, string sheet, int dayShift)
    {
        using var rows = Guarded(file, () => Query(file, sheet).GetEnumerator());
        var line = 1;
        while (Guarded(file, rows.MoveNext))
        {
            yield return new Row(line, Cells(rows.Current, dayShift));
            line++;
        }
    }

    private static IEnumerable<IDictionary<string, object?>> Query(InputFile file, string sheet)
    {
        var configuration = new OpenXmlConfiguration { EnableSharedStringCache = false };
        return file.Rewind().Query(sheetName: sheet, configuration: configuration).Cast<IDictionary<string, object?>>();
    }

    /// <summary>Cells are keyed by column letters, and a row may skip some.</summary>
    private static Cell[] Cells(IDictionary<string, object?> byLetters, int dayShift)
    {
        var byColumn = byLetters
            .Where(pair => pair.Value is not null)
            .ToDictionary(pair => ColumnIndex(pair.Key), pair => pair.Value);

        var lastColumn = byColumn.Keys.DefaultIfEmpty(-1).Max();
        var cells = new Cell[lastColumn + 1];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = ToCell(byColumn.GetValueOrDefault(column), dayShift);
        }

        return cells;
    }

    /// <summary>A is 0, Z is 25 and AA is 26.</summary>
    private static int ColumnIndex(string letters)
    {
        var number = 0;
        foreach (var letter in letters)
        {
            number = 26 * number + letter - 'A' + 1;
        }

        return number - 1;
    }

    private static Cell ToCell(object? value, int dayShift) =>
        value switch
        {
            null => default,
            string text => new Cell(text.Trim()),
            DateTime time => new Cell(Iso(time.AddDays(dayShift)), IsTyped: true),
            bool flag => new Cell(flag ? "true" : "false"),
            _ => new Cell(Convert.ToString(value, CultureInfo.InvariantCulture), IsTyped: value is not TimeSpan),
        };

    private static string Iso(DateTime time) =>
        time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFF", CultureInfo.InvariantCulture);

    /// <summary>Refuses a workbook that is too large, and returns the days to add to its dates.</summary>
    private static int Inspect(InputFile file)
    {
        using var archive = new ZipArchive(file.Rewind(), ZipArchiveMode.Read, leaveOpen: true);
        var unpackedBytes = archive.Entries.Sum(entry => (double)entry.Length);
        if (unpackedBytes > Limits.WorkbookBytes)
        {
            throw file.Error($"unpacks to more than the limit of {Limits.WorkbookBytes >> 20} MB; save it as CSV");
        }

        var workbook = archive.GetEntry("xl/workbook.xml")
            ?? throw file.Error("is a zip archive but not an xlsx workbook");
        using var xml = XmlReader.Create(workbook.Open());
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

    private sealed record Sheet(string Name, List<Row> FirstRows, HeaderRow Header);
}
