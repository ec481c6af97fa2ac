using System.Buffers.Binary;
using OpenMcdf;
using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>What ExcelDataReader does not tell of an xls workbook, from the records that MS-XLS describes.</summary>
internal sealed class XlsRecords
{
    private const int HeaderBytes = 4;
    private const int Formula = 0x06,
        Date1904 = 0x22,
        FilePass = 0x2F,
        BoundSheet = 0x85,
        BoolErr = 0x205;

    /// <summary>Where each sheet of cells starts.</summary>
    private readonly List<int> _sheetStarts = [];

    public XlsRecords(Stream file)
    {
        using var root = RootStorage.Open(file, StorageModeFlags.LeaveOpen);
        using var stream = root.OpenStream(root.ContainsEntry("Workbook") ? "Workbook" : "Book");
        var bytes = new byte[Math.Min(stream.Length, file.Length)];
        stream.ReadExactly(bytes);

        // The records after FilePass are encrypted.
        for (var start = 0; start + HeaderBytes <= bytes.Length && Word(bytes, start) != FilePass; )
        {
            var length = Math.Min(Word(bytes, start + 2), bytes.Length - start - HeaderBytes);
            Read(Word(bytes, start), bytes.AsSpan(start + HeaderBytes, length), start);
            start += HeaderBytes + length;
        }
    }

    public bool CountsFrom1904 { get; private set; }

    /// <summary>The cells with error values. All places count from 0.</summary>
    public Dictionary<(int Sheet, int Row, int Column), CellFault> Faults { get; } = [];

    private static int Word(ReadOnlySpan<byte> bytes, int place) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes[place..]);

    private void Read(int type, ReadOnlySpan<byte> body, int start)
    {
        CountsFrom1904 |= type == Date1904 && body is [1, ..];
        if (type == BoundSheet && body is [_, _, _, _, _, 0, ..])
        {
            _sheetStarts.Add(BinaryPrimitives.ReadInt32LittleEndian(body));
        }

        // After a cell's row, column and style, a formula's result is an error if it is no number and starts with 2.
        int? error = type switch
        {
            BoolErr when body is [_, _, _, _, _, _, var code, 1] => code,
            Formula when body is [_, _, _, _, _, _, 2, _, var code, _, _, _, 0xFF, 0xFF, ..] => code,
            _ => null,
        };
        if (error is not null)
        {
            var sheet = _sheetStarts.IndexOf(_sheetStarts.Where(other => other <= start).DefaultIfEmpty(-1).Max());
            Faults[(sheet, Word(body, 0), Word(body, 2))] =
                error == 0x2A ? CellFault.NotAvailable : CellFault.OtherError;
        }
    }
}
