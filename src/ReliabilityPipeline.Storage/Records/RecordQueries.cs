using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Finds and reads stored records.</summary>
public static class RecordQueries
{
    /// <summary>The records that held when this batch was the newest. The answer never changes.</summary>
    public static IQueryable<StoredRecord> InForceAt(this IQueryable<StoredRecord> records, long batch) =>
        records.Where(record =>
            record.Batch <= batch
            && (record.SupersededIn == null || record.SupersededIn > batch)
            && !record.IsRetraction
        );

    public static FieldRecord Parse(byte[] body)
    {
        var parsed = RecordParser.ParseStored(body);
        return parsed.Record
            ?? throw new InvalidDataException($"A stored record can no longer be read: {parsed.Error}");
    }
}
