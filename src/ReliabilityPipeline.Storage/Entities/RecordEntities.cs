namespace ReliabilityPipeline.Storage.Entities;

/// <summary>
/// The one row that every write of records locks. Batch numbers therefore become visible in order, which sequence
/// values do not, and "everything up to batch n" names an exact set of records for ever.
/// </summary>
public sealed class Ledger
{
    public int Id { get; set; }

    public long Batch { get; set; }

    /// <summary>Distinct types and ids.</summary>
    public long Records { get; set; }

    public long Rejects { get; set; }

    public DateTime? LastRecordAt { get; set; }

    public DateTime? NewestEventAt { get; set; }

    /// <summary>When the present run of batches of old history began.</summary>
    public DateTime? BackfillSince { get; set; }

    public DateTime? LastBackfillAt { get; set; }
}

/// <summary>One version of a record, as it was sent. Versions are never deleted or changed, only superseded.</summary>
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
}
