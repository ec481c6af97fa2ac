namespace ReliabilityPipeline.Contracts.Records;

/// <summary>A record about one component and no particular vehicle.</summary>
public abstract record ComponentBoundRecord : FieldRecord
{
    private protected ComponentBoundRecord(string type)
        : base(type) { }

    public required string Component { get; init; }
}

/// <summary>A catalogue entry.</summary>
public sealed record ComponentRecord() : ComponentBoundRecord(TypeName)
{
    public const string TypeName = "component";

    /// <summary>The scale on which a life is days in service.</summary>
    public const string CalendarScale = "calendar";

    /// <summary>The counter that wears the part.</summary>
    public string Scale { get; init; } = CalendarScale;

    public int PerVehicle { get; init; } = 1;

    /// <summary>The vehicle models that carry it; all when null.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    public IReadOnlyList<string>? FaultCodes { get; init; }

    public WarrantyCoverage? Coverage { get; init; }

    public double? UnitCost { get; init; }

    public double? LabourCost { get; init; }

    /// <summary>The whole cost of a planned replacement.</summary>
    public double? PreventiveCost { get; init; }

    public double LeadTimeDays { get; init; } = 30;

    public double ReviewDays { get; init; } = 30;

    public double ServiceLevel { get; init; } = 0.95;

    public MeanLifePrior? Prior { get; init; }

    /// <summary>No part outlives this; it admits the Kumaraswamy model.</summary>
    public double? MaxLife { get; init; }

    /// <summary>That model's γ, if it is known.</summary>
    public double? Gamma { get; init; }

    /// <summary>The wear at which the part has failed, by characteristic.</summary>
    public IReadOnlyDictionary<string, double>? Thresholds { get; init; }

    public MaintenanceContract? Contract { get; init; }
}

/// <summary>Failures are reported only within these limits. <paramref name="Usage"/> is on the component's scale.</summary>
public sealed record WarrantyCoverage(double? Months, double? Usage);

/// <summary>A belief about the mean life, worth <paramref name="Weight"/> observed failures.</summary>
public sealed record MeanLifePrior(double MeanLife, double Weight);

/// <param name="Years">How far ahead to give the long-range outlook.</param>
/// <param name="UsageCap">The limit on average usage per vehicle and year.</param>
/// <param name="DiscountRate">Per year.</param>
public sealed record MaintenanceContract(double? Years, double? UsageCap, double? DiscountRate);

/// <summary>A life given directly: <see cref="Time"/> with <see cref="Event"/>, or <see cref="Lower"/> with <see cref="Upper"/>.</summary>
public sealed record LifetimeRecord() : ComponentBoundRecord(TypeName)
{
    public const string TypeName = "lifetime";

    public double? Time { get; init; }

    /// <summary>1 (the default) for a failure, 0 for a survivor.</summary>
    public int? Event { get; init; }

    public double? Lower { get; init; }

    public double? Upper { get; init; }

    public double Entry { get; init; }

    public double Count { get; init; } = 1;

    public string? Mode { get; init; }
}

/// <summary>A stock count. The newest for each depot holds.</summary>
public sealed record StockRecord() : ComponentBoundRecord(TypeName)
{
    public const string TypeName = "stock";

    public required DateTime At { get; init; }

    public required int OnHand { get; init; }

    public string? Depot { get; init; }

    public IReadOnlyList<StockOrder>? Orders { get; init; }
}

public sealed record StockOrder(int Quantity, DateTime DueAt);

/// <summary>Declares a stretch of history to be normal. Drift is measured from the newest such record on.</summary>
public sealed record BaselineRecord() : ComponentBoundRecord(TypeName)
{
    public const string TypeName = "baseline";

    /// <summary>The start of the data when null.</summary>
    public DateTime? From { get; init; }

    public required DateTime Until { get; init; }
}
