using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>A record, or the reason it is none, with the bytes that it came as.</summary>
/// <param name="Line">Where it starts in its file or message.</param>
public sealed record ParsedRecord(ReadOnlyMemory<byte> Bytes, FieldRecord? Record, string? Error, long Line = 1)
{
    /// <summary>How an import is to take it.</summary>
    public RowRole Role { get; init; }
}
