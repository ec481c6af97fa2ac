namespace ReliabilityPipeline.Contracts.Records;

public sealed record VehicleRecord() : VehicleBoundRecord(TypeName)
{
    public const string TypeName = "vehicle";

    /// <summary>After the newest event, this is a planned delivery. It may be left out only if <see cref="BuiltAt"/> is given.</summary>
    public DateTime? InServiceAt { get; init; }

    public DateTime? BuiltAt { get; init; }

    /// <summary>Failures before this time were not recorded.</summary>
    public DateTime? ObservedFrom { get; init; }

    public DateTime? RetiredAt { get; init; }

    public string? Model { get; init; }

    public string? Depot { get; init; }

    public IReadOnlyDictionary<string, string>? Attributes { get; init; }
}

public sealed record UsageRecord() : VehicleEventRecord(TypeName)
{
    public const string TypeName = "usage";
}

public enum DiagnosticStatus
{
    Confirmed,
    Pending,
    Cleared,
}

public sealed record DiagnosticRecord() : VehicleEventRecord(TypeName)
{
    public const string TypeName = "diagnostic";

    public string? Component { get; init; }

    public string? Code { get; init; }

    /// <summary>Confirmed by default when a code is given; a record with neither only carries measurements.</summary>
    public DiagnosticStatus? Status { get; init; }

    public string? Position { get; init; }

    /// <summary>Wear since new, by characteristic.</summary>
    public IReadOnlyDictionary<string, double>? Measurements { get; init; }
}

public enum ClaimOutcome
{
    Failure,
    Preventive,
    NoFaultFound,
}

public sealed record WarrantyRecord() : VehicleEventRecord(TypeName)
{
    public const string TypeName = "warranty";

    public required string Component { get; init; }

    public ClaimOutcome Outcome { get; init; }

    public DateTime? ReportedAt { get; init; }

    public string? Position { get; init; }

    public string? Mode { get; init; }

    public double? Cost { get; init; }
}
