using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Matching;

/// <summary>Which record a row is about, and what it does to it.</summary>
public sealed class RowMatch(StatedRow row)
{
    public StatedRow Row => row;

    /// <summary>Null if the row is refused, or repeats another row of its file.</summary>
    public ImportedFields? Imported { get; internal init; }

    /// <summary>Null for a new record.</summary>
    public FieldRecord? Before { get; internal init; }

    /// <summary>The same instance as <see cref="Before"/> if the row changes nothing.</summary>
    public FieldRecord? After { get; internal init; }

    /// <summary>The row's own id, where the record has another.</summary>
    public string? Alias { get; internal init; }

    public string? Refusal { get; internal init; }

    /// <summary>What withdraws other records under the row's key, by their ids.</summary>
    public Dictionary<string, ImportedFields> Displaced => field ??= [];

    public bool ChangesRecord => !ReferenceEquals(Before, After);
}
