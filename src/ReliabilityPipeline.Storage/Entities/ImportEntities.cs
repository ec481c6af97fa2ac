using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.Storage.Entities;

/// <summary>How far an import has come. The numbers are stored.</summary>
public enum ImportState
{
    /// <summary>Cut short under release 0.2. The rows that it stored count until it is undone.</summary>
    Unfinished = 0,

    Done = 1,

    /// <summary>Its undo was cut short under release 0.2. Undoing it again finishes the job.</summary>
    Undoing = 2,

    Undone = 3,
}

/// <summary>One file that was imported.</summary>
public sealed class StoredImport
{
    /// <summary>From 1 up. Of two imports that disagree, that with the higher number wins.</summary>
    public long Id { get; set; }

    /// <summary>Shared by the files of one command or upload.</summary>
    public Guid Run { get; set; }

    /// <summary>Its place among those files.</summary>
    public int Position { get; set; }

    public required string File { get; set; }

    public DateTime ImportedAt { get; set; }

    /// <summary>The name of whoever made it. Null, as is their id, for an import of release 0.2.</summary>
    public string? ImportedBy { get; set; }

    public string? ImporterId { get; set; }

    public DateTime? UndoneAt { get; set; }

    public ImportState State { get; set; }

    public long New { get; set; }

    public long Changed { get; set; }

    public long Unchanged { get; set; }

    public long Rejected { get; set; }

    /// <summary>
    /// Its mapping gave all its claims one outcome, so it corrects no outcome and none corrects its own.
    /// </summary>
    public bool IsOfOneKind { get; set; }

    /// <summary>The mappings of the file's tables, as JSON. Null if it needed none.</summary>
    public string? Mappings { get; set; }

    /// <summary>How many parts are stored.</summary>
    public int Parts { get; set; }

    /// <summary>Its receipt, as JSON, for a sender that did not get it.</summary>
    public string? LastReceipt { get; set; }
}

/// <summary>What one or more imports said of a record. A row that comes every month is kept once.</summary>
public sealed class StoredStatement
{
    public required string RecordId { get; set; }

    public required string Type { get; set; }

    /// <summary>Of the statement; for a message, the content hash of its version.</summary>
    public long Digest { get; set; }

    public RowRole Role { get; set; }

    public int Revision { get; set; }

    /// <summary>The id that the row gave the record, where that is not the record's own.</summary>
    public string? Alias { get; set; }

    /// <summary>Empty for a message, whose version is among the records.</summary>
    public required byte[] Fields { get; set; }

    /// <summary>The numbers of the imports that said it and still stand, each between commas, as in ",3,7,".</summary>
    public required string Imports { get; set; }
}

/// <summary>Some rows that a client has sent. They count only once their whole run is committed.</summary>
public sealed class StagedPart
{
    public Guid Run { get; set; }

    /// <summary>Its place in the run, from 0.</summary>
    public int Number { get; set; }

    public required byte[] Body { get; set; }

    public DateTime StagedAt { get; set; }
}
