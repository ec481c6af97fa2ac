using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Workbooks;

namespace ReliabilityPipeline.Files.Tables;

/// <summary>A sheet that holds something, and the row that heads it.</summary>
internal sealed record FilledSheet(string Name, List<Row> FirstRows, HeaderRow Header);

/// <summary>One sheet of a workbook as a table.</summary>
internal static class WorkbookTable
{
    /// <summary>Bounds the search for a header in a sheet of blank rows.</summary>
    private const int RowsScanned = 10_000;

    private static ReadOnlySpan<byte> CompoundFileMagic => [0xD0, 0xCF, 0x11, 0xE0];

    private static ReadOnlySpan<byte> ZipMagic => [0x50, 0x4B, 3, 4];

    public static bool IsWorkbook(InputFile file) => StartsWith(file, ZipMagic) || StartsWith(file, CompoundFileMagic);

    /// <summary>The sheet asked for, or else the visible one with most known headings.</summary>
    public static Table Open(InputFile file, Func<string, bool> isKnown)
    {
        var sheet = Choose(file, FilledSheets(file, isKnown));
        file.Understood($"workbook, sheet {Names.Quote(sheet.Name)}");

        var table = Table.Under(file, sheet.Header.Row, sheet.FirstRows, Rows(file, sheet.Name), delimiter: null);
        return table with { CountsFrom1904 = WorkbookOf(file).CountsFrom1904 };
    }

    /// <summary>The sheet asked for, or else all that are visible; at least one.</summary>
    public static List<FilledSheet> FilledSheets(InputFile file, Func<string, bool> isKnown)
    {
        var tabs = WorkbookOf(file).Sheets;
        var wanted = file.Options.Sheet;
        var filled = new List<FilledSheet>();
        foreach (var (name, isVisible) in tabs)
        {
            var isWanted = wanted?.Equals(name, StringComparison.OrdinalIgnoreCase) ?? isVisible;
            if (isWanted && Filled(file, name, isKnown) is { } sheet)
            {
                filled.Add(sheet);
            }
            else if (wanted is null && !isVisible && Filled(file, name, isKnown)?.Header.Known > 1)
            {
                file.Warn($"the hidden sheet {Names.Quote(name)} is not read; ask for it with --sheet");
            }
        }

        var sought = wanted is null ? "visible sheet" : $"sheet named {Names.Quote(wanted)}";
        var names = Listing(tabs.Select(tab => tab.Name));
        file.RefuseIf(filled.Count == 0, $"has no {sought} with data; its sheets are {names}");

        return filled;
    }

    private static bool StartsWith(InputFile file, ReadOnlySpan<byte> magic)
    {
        Span<byte> start = stackalloc byte[magic.Length];
        file.Rewind().ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start.SequenceEqual(magic);
    }

    private static IWorkbook WorkbookOf(InputFile file) =>
        file.Whole.Workbook ??= Guarded<IWorkbook>(file, () =>
            StartsWith(file, ZipMagic) ? new XlsxWorkbook(file) : new XlsWorkbook(file)
        );

    private static FilledSheet? Filled(InputFile file, string name, Func<string, bool> isKnown)
    {
        var filledRows = Rows(file, name).Take(RowsScanned).Where(row => !row.IsBlank);
        var firstRows = filledRows.Take(HeaderRow.RowsSearched).ToList();
        return HeaderRow.Find(firstRows, isKnown) is { } header ? new FilledSheet(name, firstRows, header) : null;
    }

    private static FilledSheet Choose(InputFile file, List<FilledSheet> filled)
    {
        var ranked = filled.OrderByDescending(sheet => sheet.Header.Known).ToList();
        var best = ranked[0];
        var runnerUp = ranked.ElementAtOrDefault(1);
        if (runnerUp?.Header.Known == best.Header.Known)
        {
            throw file.Ask(
                $"has several sheets with data ({Listing(filled.Select(sheet => sheet.Name))})",
                filled.Select(sheet => new Answer("that sheet", "--sheet", sheet.Name))
            );
        }

        if (runnerUp?.Header.Known > 0)
        {
            file.Warn($"only the sheet {Names.Quote(best.Name)} is read; choose another with --sheet");
        }

        return best;
    }

    private static string Listing(IEnumerable<string> sheets) => string.Join(", ", sheets.Select(Names.Quote));

    private static IEnumerable<Row> Rows(InputFile file, string sheet)
    {
        using var rows = Guarded(file, () => WorkbookOf(file).Rows(sheet).GetEnumerator());
        Func<bool> moveNext = rows.MoveNext;
        while (Guarded(file, moveNext))
        {
            yield return rows.Current;
        }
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
