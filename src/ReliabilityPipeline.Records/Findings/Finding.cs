using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Findings;

/// <summary>What became of the record that a finding is about.</summary>
public enum FindingKind
{
    /// <summary>The record, or one value in it, is not used.</summary>
    SetAside,

    /// <summary>A missing value was estimated.</summary>
    Imputed,

    /// <summary>The record counts as soon as its vehicle or component is declared, or its time comes.</summary>
    Waiting,

    /// <summary>The record is used, but looks wrong.</summary>
    Doubtful,
}

/// <summary>The counter of a reading that is not used, and whether that is because its feed is stuck.</summary>
/// <param name="Count">With the readings of its month that it stands for.</param>
public readonly record struct UnusedReading(string Counter, bool IsStuck, int Count);

/// <summary>
/// Something about one record that its sender should know. Sending it again with a higher revision corrects it.
/// </summary>
public sealed record Finding(string Record, string Type, FindingKind Kind, string Message)
{
    /// <summary>The component of a claim that waits or is set aside, in whole or in part; otherwise null.</summary>
    [JsonIgnore]
    public string? UnusedClaimFor { get; init; }

    /// <summary>Set if one reading of the record is not used.</summary>
    [JsonIgnore]
    public UnusedReading? UnusedReading { get; init; }

    public static Finding On(FieldRecord record, FindingKind kind, string message)
    {
        var isUnused = kind is FindingKind.SetAside or FindingKind.Waiting;
        var component = isUnused && record is WarrantyRecord claim ? claim.Component : null;
        return new Finding(record.Id, record.Type, kind, message) { UnusedClaimFor = component };
    }
}
