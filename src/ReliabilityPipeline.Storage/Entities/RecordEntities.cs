using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Storage.Entities;

/// <summary>The one row that numbers the batches of records, and keeps their totals.</summary>
/// <remarks>
/// <para>
/// A transaction that changes records locks this row first, and holds the lock until it commits. Batch numbers
/// therefore become visible in order, which sequence values do not, and "everything up to batch n" names an exact set
/// of records for ever.
/// </para>
/// <para>
/// <see cref="Batch"/> rises by one with each batch that stores a version or changes which one holds. Duplicates and
/// rejects alone take no number. The work that a batch makes due commits with it, so whoever sees the batch also sees
/// its work.
/// </para>
/// </remarks>
public sealed class Ledger
{
    public int Id { get; set; }

    public long Batch { get; set; }

    /// <summary>The records up to this batch have been given their natural keys.</summary>
    public long KeyedBatch { get; set; }

    /// <summary>Distinct types and ids, without those that only an undone import brought.</summary>
    public long Records { get; set; }

    public long Rejects { get; set; }

    /// <summary>The vehicles' records that no partition has been told of yet.</summary>
    public long Uncleaned { get; set; }

    public DateTime? LastRecordAt { get; set; }

    public DateTime? NewestEventAt { get; set; }

    /// <summary>When the present run of batches of old history began.</summary>
    public DateTime? BackfillSince { get; set; }

    public DateTime? LastBackfillAt { get; set; }
}

/// <summary>One version of a record, and the batches in which it held.</summary>
/// <remarks>
/// A row holds from <see cref="Batch"/> up to, but not in, <see cref="SupersededIn"/>, and at any batch at most one row
/// of a type and id holds. A version that loses on arrival is superseded in its own batch, and so never holds. A row is
/// never deleted and its body never changed: a version that holds again after an undo gets a second row.
/// </remarks>
public sealed class StoredRecord
{
    public required string Type { get; set; }

    public required string Id { get; set; }

    public int Revision { get; set; }

    public long ContentHash { get; set; }

    public bool IsRetraction { get; set; }

    public long Batch { get; set; }

    /// <summary>The batch from which another version holds.</summary>
    public long? SupersededIn { get; set; }

    public string? Vehicle { get; set; }

    public required byte[] Body { get; set; }

    /// <summary>What an import finds the record by. Null until one has needed it.</summary>
    public long? NaturalKey { get; set; }

    /// <summary>Only imports have brought it, so undoing them takes it away.</summary>
    public bool IsImported { get; set; }

    /// <summary>The rows of files made it, and no message of the same revision takes its place.</summary>
    public bool IsMerged { get; set; }

    /// <summary>It is kept for the batches in which it held, and has no part in what holds from now on.</summary>
    public bool IsWithdrawn { get; set; }

    internal static StoredRecord Of(FieldRecord record, RecordVersion version, long batch, byte[] body) =>
        new()
        {
            Type = record.Type,
            Id = record.Id,
            Revision = version.Revision,
            ContentHash = version.ContentHash,
            IsRetraction = version.IsRetraction,
            Batch = batch,
            Vehicle = (record as VehicleBoundRecord)?.Vehicle,
            Body = body,
        };
}

/// <summary>Something that was sent but could not be accepted, kept with its bytes and the reason.</summary>
public sealed class StoredReject
{
    public long Id { get; set; }

    /// <summary>Of the bytes, so that a redelivery adds nothing.</summary>
    public required string Digest { get; set; }

    public required string Reason { get; set; }

    public required string Source { get; set; }

    public required byte[] Body { get; set; }

    /// <summary>The losing side of a conflict, which is a stored record too.</summary>
    public bool IsConflict { get; set; }

    public DateTime ReceivedAt { get; set; }

    /// <summary>The import whose file has it, on <see cref="Line"/>.</summary>
    public long? ImportId { get; set; }

    public long? Line { get; set; }

    /// <summary>The import that corrected or repeated the row, or its own once undone. It is then not listed.</summary>
    public long? SettledBy { get; set; }
}
