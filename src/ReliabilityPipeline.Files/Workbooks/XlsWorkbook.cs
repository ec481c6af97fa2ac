using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>A workbook in the binary format of Excel 2003 and before.</summary>
internal sealed class XlsWorkbook : IWorkbook
{
    private const int MaxRows = 65_536;
    private const int MaxColumns = 256;

    private readonly Dictionary<string, List<Row>> _rows = [];
    private readonly List<SheetTab> _sheets = [];

    static XlsWorkbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public XlsWorkbook(InputFile file)
    {
        using var reader = Open(file);
        do
        {
            RequirePossibleSize(reader);
            _sheets.Add(new SheetTab(reader.Name, reader.VisibleState == "visible"));
            _rows[reader.Name] = ReadSheet(reader);
        } while (reader.NextResult());

        CountsFrom1904 = Declares1904(file.Rewind());
    }

    public IReadOnlyList<SheetTab> Sheets => _sheets;

    public bool CountsFrom1904 { get; }

    /// <summary>
    /// The record "Date1904" with the value 1, then the start of the record "CalcPrecision", which always follows it.
    /// </summary>
    private static ReadOnlySpan<byte> Date1904Record => [0x22, 0, 2, 0, 1, 0, 0x0E, 0, 2, 0];

    public IEnumerable<Row> Rows(string sheet) => _rows[sheet];

    public void Dispose() => _rows.Clear();

    private static IExcelDataReader Open(InputFile file)
    {
        if (file.Rewind().Length > Limits.DocumentBytes)
        {
            throw file.Error($"is larger than the limit of {Limits.DocumentBytes >> 20} MB; save it as CSV");
        }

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

    /// <summary>The library shifts the dates that are formatted as such, but does not tell of the others.</summary>
    private static bool Declares1904(Stream stream)
    {
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes.AsSpan().IndexOf(Date1904Record) >= 0;
    }

    private static List<Row> ReadSheet(IExcelDataReader reader)
    {
        var displays = new Dictionary<int, NumberDisplay>();
        var rows = new List<Row>();
        var buffer = new Cell[reader.FieldCount];
        for (var line = 1; reader.Read(); line++)
        {
            for (var column = 0; column < buffer.Length; column++)
            {
                buffer[column] = ReadCell(column);
            }

            var row = new Row(line, buffer);
            if (!row.IsBlank)
            {
                rows.Add(row with { Cells = buffer[..row.Width] });
            }
        }

        return rows;

        Cell ReadCell(int column) =>
            reader.GetValue(column) switch
            {
                string text => Cell.Of(text.Trim()),
                bool flag => new Cell(flag ? "true" : "false"),
                DateTime time when Display(column) == NumberDisplay.Date => NumberDisplays.ToCell(time),
                DateTime time => Display(column).ToCell(time.ToOADate()),
                TimeSpan duration => Display(column).ToCell(duration.TotalDays),
                double number => Display(column).ToCell(number),
                int number => Display(column).ToCell(number),
                _ => default,
            };

        NumberDisplay Display(int column)
        {
            var format = reader.GetNumberFormatIndex(column);
            if (!displays.TryGetValue(format, out var display))
            {
                display = NumberDisplays.Of(format, reader.GetNumberFormatString(column));
                displays[format] = display;
            }

            return display;
        }
    }
}
