namespace ReliabilityPipeline.Records.Text;

/// <summary>Far above what real data needs; past them, input is refused at once.</summary>
public static class Limits
{
    /// <summary>One record, or one row of a file.</summary>
    public const int RecordBytes = 1 << 20;

    /// <summary>One HTTP body.</summary>
    public const int BodyBytes = 64 << 20;

    /// <summary>A JSON document, which is read whole. CSV and JSON Lines stream and have no limit.</summary>
    public const int DocumentBytes = 512 << 20;

    /// <summary>A workbook's contents, unpacked.</summary>
    public const long WorkbookBytes = 1L << 30;

    public const int Nesting = 64;
    public const int Columns = 2000;

    /// <summary>An id or a name.</summary>
    public const int NameLength = 256;

    /// <summary>
    /// A longer heading is cut here, since it is a note and no name, and headings are searched often.
    /// </summary>
    public const int HeadingLength = 2 * NameLength;

    /// <summary>The entries of one list or map within a record.</summary>
    public const int Entries = 1000;

    /// <summary>The spares that one issue takes or returns, as in record.schema.json.</summary>
    public const int Issued = 1_000_000;
}
