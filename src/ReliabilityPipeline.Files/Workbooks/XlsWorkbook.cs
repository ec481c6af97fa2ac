using System.Collections.Concurrent;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>A workbook in the binary format of Excel 2003 and before.</summary>
internal sealed class XlsWorkbook : IWorkbook
{
    private const int MaxRows = 65_536;
    private const int MaxColumns = 256;

    private readonly Dictionary<string, List<Row>> _rows = [];
    private readonly XlsRecords _records;

    static XlsWorkbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public XlsWorkbook(InputFile file)
    {
        using var reader = Open(file);
        _records = new XlsRecords(file.Rewind());
        do
        {
            RequirePossibleSize(reader);
            Sheets.Add(new SheetTab(reader.Name, reader.VisibleState == "visible"));
            var merged = reader.MergeCells?.Select(one => new MergedCells(
                one.FromColumn,
                one.FromRow + 1,
                one.ToRow + 1
            ));
            _rows[reader.Name] = [.. MergedCells.Fill(ReadSheet(reader), [.. merged ?? []])];
        } while (reader.NextResult());
    }

    public List<SheetTab> Sheets { get; } = [];

    public bool CountsFrom1904 => _records.CountsFrom1904;

    public IEnumerable<Row> Rows(string sheet) => _rows[sheet];

    public void Dispose() => _rows.Clear();

    private static IExcelDataReader Open(InputFile file)
    {
        file.RefuseIfLarge("; save it as CSV");

        try
        {
            return ExcelReaderFactory.CreateReader(file.Rewind(), new ExcelReaderConfiguration { LeaveOpen = true });
        }
        catch (InvalidPasswordException)
        {
            throw file.Error("is a password-protected workbook; save it without the password, or as CSV");
        }
    }

    /// <summary>
    /// The library gives every cell of the size that a sheet claims, and one wrong byte can claim billions.
    /// </summary>
    private static void RequirePossibleSize(IExcelDataReader sheet)
    {
        if (sheet.RowCount > MaxRows || sheet.FieldCount > MaxColumns)
        {
            throw new InvalidDataException(
                $"the sheet {Names.Quote(sheet.Name)} claims {sheet.RowCount} rows and {sheet.FieldCount} columns, "
                    + "more than an xls sheet can have; export it again, as xlsx or CSV"
            );
        }
    }

    private List<Row> ReadSheet(IExcelDataReader reader)
    {
        var displays = new ConcurrentDictionary<int, CellFormat>();
        var rows = new List<Row>();
        var buffer = new Cell[reader.FieldCount];
        for (var line = 1; reader.Read(); line++)
        {
            for (var column = 0; column < buffer.Length; column++)
            {
                var fault = _records.Faults.GetValueOrDefault((Sheets.Count - 1, line - 1, column));
                buffer[column] = fault == CellFault.None ? ReadCell(column) : new Cell(Text: null, Fault: fault);
            }

            rows.Add(new Row(line, buffer[..(Array.FindLastIndex(buffer, cell => cell != default) + 1)]));
        }

        return rows.FindAll(row => !row.IsBlank);

        Cell ReadCell(int column) =>
            reader.GetValue(column) switch
            {
                string text => Cell.Of(text.Trim()),
                bool flag => new Cell(flag ? "true" : "false"),
                DateTime time when Display(column).Display == NumberDisplay.Date => CellFormat.ToCell(time),
                DateTime time => Display(column).ToCell(time.ToOADate()),
                TimeSpan duration => Display(column).ToCell(duration.TotalDays),
                double number => Display(column).ToCell(number),
                int number => Display(column).ToCell(number),
                _ => default,
            };

        CellFormat Display(int column) =>
            displays.GetOrAdd(reader.GetNumberFormatIndex(column), CellFormat.Of, reader.GetNumberFormatString(column));
    }
}
