namespace ReliabilityPipeline.Records.Parsing;

/// <summary>The bytes of what should be one record, before anything is checked.</summary>
/// <param name="Line">Where it starts in its file or message.</param>
public readonly record struct RawRecord(ReadOnlyMemory<byte> Bytes, long Line);
