using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>A record that a row may turn out to be about. Matching keeps it up to date.</summary>
public sealed class KnownRecord(FieldRecord record)
{
    private FieldValues? _values;

    /// <summary>The version that holds, which may be a retraction.</summary>
    public FieldRecord Record { get; private set; } = record;

    /// <summary>It holds as a message gave it, with nothing merged into it.</summary>
    public bool IsAsSent { get; init; }

    /// <summary>Another row of the same file is about it.</summary>
    public bool IsTaken { get; set; }

    /// <summary>Its source is beside the row's file and not before it, so the row cannot change its kind.</summary>
    public bool KeepsKind { get; set; }

    /// <summary>The id by which a later file called it, where that is not its own.</summary>
    public string? Alias { get; set; }

    internal FieldValues Values => _values ??= FieldValues.Of(Record);

    internal void Become(FieldRecord record)
    {
        Record = record;
        _values = null;
    }
}
