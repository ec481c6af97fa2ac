using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Records.Identity;

/// <summary>
/// The JSON of a file's records enters, and each leaves validated, with an id and its <see cref="RowRole"/>.
/// </summary>
/// <remarks>
/// A row without an id gets one from its content and its occurrence number, under which it is stored unless its natural
/// key finds a stored record. A file that is read again therefore gives the same ids. They are stored, so the way
/// in which they are made must not change.
/// </remarks>
public sealed class RowIdentity
{
    public const string MadeUpPrefix = "row-";

    private readonly Dictionary<long, int> _occurrences = [];
    private readonly HashSet<long> _declared = [];

    /// <summary>Whether an id was made up for a row, by this or an earlier release.</summary>
    public static bool IsMadeUp(string id) => id.StartsWith(MadeUpPrefix, StringComparison.Ordinal);

    /// <summary>A row that another process has read from a file, and sent with its role.</summary>
    public static ParsedRecord Received(ReadOnlyMemory<byte> bytes, long line, RowRole role)
    {
        // A bad row has no id yet, which is not what is wrong with it.
        var parsed = RecordParser.Parse(bytes, line, idIsOptional: true);
        var checkedForId = parsed.Record is { Id: "" } ? RecordParser.Parse(bytes, line) : parsed;
        return checkedForId with { Role = role };
    }

    /// <summary>The id that every release gives the row, whichever of its columns that release can read.</summary>
    internal static string IdOf(FieldRecord record, int occurrence = 1) => IdOf(ContentOf(record), occurrence);

    private static string IdOf(long content, int occurrence) => $"{MadeUpPrefix}{content:x16}-{occurrence}";

    private static long ContentOf(FieldRecord record) => RecordVersion.Of(LaterFields.Without(record)).ContentHash;

    /// <summary>Null for a declaration that the file has made already.</summary>
    public ParsedRecord? Identify(RawRecord value, bool isTable)
    {
        var parsed = RecordParser.Parse(value.Bytes, value.Line, idIsOptional: true);
        if (parsed.Record is not { } record)
        {
            return isTable ? Cancellation(parsed) ?? parsed with { Role = RowRole.Row } : parsed;
        }

        if (record.Id != "")
        {
            return isTable && !RecordVersion.IsImplied(record) ? parsed with { Role = RowRole.NumberedRow } : parsed;
        }

        if (NaturalKey.IsDeclaration(record) && !_declared.Add(RecordVersion.Of(record).ContentHash))
        {
            return null;
        }

        var identified = record with { Id = NextId(record) };
        var stated = StatedFields.Of(identified, value.Bytes);
        return new ParsedRecord(stated, identified, Error: null, value.Line) { Role = RowRole.Row };
    }

    /// <summary>A void row without an id withdraws the record that its other fields describe.</summary>
    private ParsedRecord? Cancellation(ParsedRecord refused)
    {
        if (StatedFields.Cancelled(refused.Bytes) is not { Id: "" } cancelled)
        {
            return null;
        }

        var retraction = new Retraction(cancelled.Type) { Id = NextId(cancelled), Revision = cancelled.Revision };
        var fields = JsonNode.Parse(refused.Bytes.Span)!;
        fields["id"] = retraction.Id;
        var bytes = JsonSerializer.SerializeToUtf8Bytes(fields);
        return new ParsedRecord(bytes, retraction, Error: null, refused.Line) { Role = RowRole.Row };
    }

    /// <summary>Two equal claims stay two, but equal readings say the same thing and share an id.</summary>
    private string NextId(FieldRecord record)
    {
        var content = ContentOf(record);
        if (NaturalKey.RepeatsAreOne(record))
        {
            return IdOf(content, occurrence: 1);
        }

        var occurrence = _occurrences.GetValueOrDefault(content) + 1;
        _occurrences[content] = occurrence;
        return IdOf(content, occurrence);
    }
}
