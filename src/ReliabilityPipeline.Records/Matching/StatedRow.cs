using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>A row of a file that is ready to be matched with the stored records.</summary>
public sealed class StatedRow
{
    private StatedRow(ParsedRecord source, FieldRecord record, FieldRecord? subject, RowRole role, byte[] fields)
    {
        Source = source;
        Record = record;
        Subject = subject;
        Role = role;
        Fields = fields;
        Key = subject is null ? null : NaturalKey.Of(subject);
    }

    public ParsedRecord Source { get; }

    /// <summary>What it would be on its own.</summary>
    public FieldRecord Record { get; }

    /// <summary>The same, but for a void row the record that it cancels, if it describes that.</summary>
    public FieldRecord? Subject { get; }

    public RowRole Role { get; }

    /// <summary>JSON of what it states, without defaults.</summary>
    public byte[] Fields { get; }

    public long? Key { get; }

    internal bool IsVoid => Record is Retraction;

    internal FieldValues Values =>
        field ??= new FieldValues(IsVoid && Subject is not null ? StatedFields.Of(Subject, Source.Bytes) : Fields);

    /// <summary>Null for a message, and for a row that cannot be read.</summary>
    public static StatedRow? Of(ParsedRecord source)
    {
        if (source.Role == RowRole.Message)
        {
            return null;
        }

        if (source.Record is { } record)
        {
            var subject = record is Retraction ? StatedFields.Cancelled(source.Bytes) : record;
            return new StatedRow(source, record, subject, source.Role, StatedFields.Of(record, source.Bytes));
        }

        if (StatedFields.UndatedVehicle(source.Bytes) is not { } undated)
        {
            return null;
        }

        var vehicle = undated with { Id = RowIdentity.IdOf(undated) };
        return new StatedRow(source, vehicle, vehicle, RowRole.Amendment, StatedFields.Of(vehicle, source.Bytes));
    }
}
