using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>A record, or the reason it is none, with the bytes that it came as.</summary>
/// <remarks>
/// Exactly one of <see cref="Record"/> and <see cref="Error"/> is null. The bytes are what the store keeps of a message
/// or a reject. For a row that had no id they are rewritten, to hold the made-up id and only what the row states.
/// </remarks>
/// <param name="Line">Where it starts in its file or message.</param>
public sealed record ParsedRecord(ReadOnlyMemory<byte> Bytes, FieldRecord? Record, string? Error, long Line = 1)
{
    /// <summary>How an import is to take it.</summary>
    public RowRole Role { get; init; }
}
