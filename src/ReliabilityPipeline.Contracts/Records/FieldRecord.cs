using System.Text.Json.Serialization;

namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Anything sent to the pipeline. A record is known by its type and id; a higher revision replaces a lower one.</summary>
public abstract record FieldRecord
{
    private protected FieldRecord(string type) => Type = type;

    [JsonPropertyOrder(-3)]
    public string Type { get; }

    [JsonPropertyOrder(-2)]
    public required string Id { get; init; }

    [JsonPropertyOrder(-1)]
    public int Revision { get; init; } = 1;
}

/// <summary>Withdraws the record of this type and id.</summary>
public sealed record Retraction : FieldRecord
{
    public Retraction(string type)
        : base(type) { }

    public bool Void { get; } = true;
}

/// <summary>A record about one vehicle.</summary>
public abstract record VehicleBoundRecord : FieldRecord
{
    private protected VehicleBoundRecord(string type)
        : base(type) { }

    public required string Vehicle { get; init; }
}

/// <summary>Something seen on a vehicle at one time.</summary>
public abstract record VehicleEventRecord : VehicleBoundRecord
{
    private protected VehicleEventRecord(string type)
        : base(type) { }

    public required DateTime At { get; init; }

    /// <summary>Cumulative values such as <c>km</c>, <c>hours</c> or <c>cycles</c>.</summary>
    public IReadOnlyDictionary<string, double>? Counters { get; init; }
}
