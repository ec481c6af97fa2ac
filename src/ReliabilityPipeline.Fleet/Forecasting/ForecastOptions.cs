namespace ReliabilityPipeline.Fleet.Forecasting;

public enum Engine
{
    Exact,
    Simulation,
}

/// <param name="Unit">The price of a part.</param>
/// <param name="Labour">The cost of fitting one after a failure.</param>
/// <param name="Preventive">The whole cost of a planned replacement; the same as a failure's when null.</param>
/// <param name="DiscountRate">Per year.</param>
public sealed record Costs(double Unit = 0, double Labour = 0, double? Preventive = null, double DiscountRate = 0)
{
    internal double OfFailure => Unit + Labour;

    internal double OfPlanned => Preventive ?? OfFailure;

    internal double Discount(double day) => Math.Pow(1 + DiscountRate, -day / Days.PerYear);
}

public sealed record ForecastOptions
{
    public const double MaxYears = 30;

    /// <summary>Null when the parts' usage is given outright, with no time attached.</summary>
    public required double? HorizonDays { get; init; }

    /// <summary>How far the monthly outlook and the cost reach; as far as the horizon when null.</summary>
    public double? OutlookDays { get; init; }

    public double ServiceLevel { get; init; } = 0.95;

    /// <summary>Parts that have failed and await a spare: demand already.</summary>
    public int AwaitingSpare { get; init; }

    public Engine Engine { get; init; }

    public int? Runs { get; init; }

    public long Seed { get; init; } = 1;

    public Costs? Costs { get; init; }

    /// <summary>The contract's limit on average usage per vehicle and year.</summary>
    public double? UsageCap { get; init; }

    internal double Horizon => HorizonDays ?? 1;
}
