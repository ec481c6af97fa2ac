namespace ReliabilityPipeline.Files.Cells;

/// <summary>A workbook in either of Excel's formats.</summary>
internal interface IWorkbook : IDisposable
{
    /// <summary>The sheets of cells, in order. Chart sheets are not among them.</summary>
    List<SheetTab> Sheets { get; }

    /// <summary>Whether day numbers count from 1904, as old Mac workbooks do.</summary>
    bool CountsFrom1904 { get; }

    /// <summary>The rows of one sheet, which may leave out blank ones.</summary>
    IEnumerable<Row> Rows(string sheet);
}

/// <summary>A sheet as the workbook lists it.</summary>
internal sealed record SheetTab(string Name, bool IsVisible);
