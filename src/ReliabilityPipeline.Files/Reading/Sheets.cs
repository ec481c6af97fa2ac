using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Reading;

/// <summary>Reads the records on every visible sheet of a workbook, each sheet as a file of its own.</summary>
internal static class Sheets
{
    /// <summary>A cover or a page of notes may well have one word that is also a heading.</summary>
    private const int KnownHeadingsOfTable = 2;

    /// <summary>Any other file is read as it is. Every sheet is opened before the first record is returned.</summary>
    public static IEnumerable<ParsedRecord> ReadEach(
        InputFile file,
        Func<string, bool> isKnown,
        Func<InputFile, IEnumerable<ParsedRecord>> read
    )
    {
        var sheets = WorkbookTable.IsWorkbook(file) ? WorkbookTable.FilledSheets(file, isKnown) : [];
        if (sheets.Count < 2)
        {
            return read(file);
        }

        var best = sheets.MaxBy(sheet => sheet.Header.Known)!;
        var recordsBySheet = new List<IEnumerable<ParsedRecord>>();
        foreach (var sheet in sheets)
        {
            var sheetFile = file.Sheet(sheet.Name);
            if (ReasonToSkip(sheet, best, sheets, file.Options) is { } reason)
            {
                sheetFile.Warn($"not read, as {reason}; ask for it with --sheet");
                continue;
            }

            try
            {
                recordsBySheet.Add(read(sheetFile));
            }
            catch (InvalidInputException refusal) when (sheet != best && !SurelyHoldsRecords(sheet, file))
            {
                sheetFile.ForgetQuestions();
                file.Warn($"the sheet {Names.Quote(sheet.Name)} is not read: {refusal.Message}");
            }
        }

        return recordsBySheet.SelectMany(records => records);
    }

    private static string? ReasonToSkip(FilledSheet sheet, FilledSheet best, List<FilledSheet> all, ReadOptions options)
    {
        var sheetOfComponent = all.Find(other => Names.Fold(other.Name) == Names.Fold(options.Component ?? ""));
        if (sheetOfComponent is not null && sheet != sheetOfComponent && AreAlike(sheet, sheetOfComponent))
        {
            return $"the sheet {Names.Quote(sheetOfComponent.Name)} is the component's";
        }

        if (AreAlike(sheet, best))
        {
            return null;
        }

        // These would fit any sheet, and make claims of readings.
        var forcesKind =
            options.Layout is not null
            || options.Records.Any(mapping => mapping.Set.Count > 0 && mapping.Columns.Count + mapping.When.Count == 0);
        if (forcesKind)
        {
            return $"the options are taken to describe the sheet {Names.Quote(best.Name)}";
        }

        return sheet.Header.Known < KnownHeadingsOfTable && !HasDates(sheet) ? "it shows no table of records" : null;
    }

    private static bool AreAlike(FilledSheet one, FilledSheet other) =>
        one.Header.Row.Cells.SequenceEqual(other.Header.Row.Cells);

    /// <summary>A result without such a sheet would be wrong, so its fault is the workbook's.</summary>
    private static bool SurelyHoldsRecords(FilledSheet sheet, InputFile file) =>
        sheet.Header.Known >= KnownHeadingsOfTable && (HasDates(sheet) || file.Questions.Count > 0);

    private static bool HasDates(FilledSheet sheet)
    {
        var cells = sheet.FirstRows.Where(row => row.Line > sheet.Header.Row.Line).SelectMany(row => row.Cells);
        var texts = cells.Select(cell => cell.Text ?? "");
        return texts.Any(text => DateText.WithoutTime(text) is not null || DateText.ParseUnambiguous(text) is not null);
    }
}
