using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Identity;

/// <summary>What all the versions of one record share.</summary>
public readonly record struct RecordName(string Type, string Id)
{
    public static RecordName Of(FieldRecord record) => new(record.Type, record.Id);
}
