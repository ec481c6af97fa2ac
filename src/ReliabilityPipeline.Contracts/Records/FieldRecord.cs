using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// Anything sent to the pipeline. A record is known by its type and id; a higher revision replaces a lower one. A time
/// without an offset is UTC.
/// </summary>
public abstract record FieldRecord
{
    private protected FieldRecord(string type) => Type = type;

    /// <summary>The kind of record, such as <see cref="WarrantyRecord.TypeName"/>.</summary>
    [JsonPropertyOrder(-3)]
    public string Type { get; }

    /// <summary>Chosen by the sender, and unique within the type. Sending a record again changes nothing.</summary>
    [JsonPropertyOrder(-2)]
    public required string Id { get; init; }

    /// <summary>
    /// From 1 up. Raise it to correct the record: other content under the same revision is a conflict.
    /// </summary>
    [JsonPropertyOrder(-1)]
    public int Revision { get; init; } = 1;
}

/// <summary>Withdraws the record of this type and id.</summary>
public sealed record Retraction : FieldRecord
{
    /// <summary>Starts a retraction; <see cref="FieldRecord.Id"/> says of which record.</summary>
    /// <param name="type">The type of the record to withdraw, such as <see cref="WarrantyRecord.TypeName"/>.</param>
    public Retraction(string type)
        : base(type) { }

    /// <summary>Always true: <c>"void": true</c> is what marks a message as a retraction.</summary>
    public bool Void { get; } = true;
}

/// <summary>A record about one component and no particular vehicle.</summary>
public abstract record ComponentBoundRecord : FieldRecord
{
    private protected ComponentBoundRecord(string type)
        : base(type) { }

    /// <summary>The component's name. The record waits until a <see cref="ComponentRecord"/> declares it.</summary>
    public required string Component { get; init; }
}

/// <summary>A record about one vehicle.</summary>
public abstract record VehicleBoundRecord : FieldRecord
{
    private protected VehicleBoundRecord(string type)
        : base(type) { }

    /// <summary>The vehicle's name. The record waits until a <see cref="VehicleRecord"/> declares it.</summary>
    public required string Vehicle { get; init; }
}

/// <summary>Something seen on a vehicle at one time.</summary>
public abstract record VehicleEventRecord : VehicleBoundRecord
{
    private protected VehicleEventRecord(string type)
        : base(type) { }

    /// <summary>When it happened. A record dated in the future waits until then.</summary>
    public required DateTime At { get; init; }

    /// <summary>
    /// Cumulative values such as <c>km</c>, <c>hours</c> or <c>cycles</c>, from 0 at entry into service.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Counters { get; init; }
}
