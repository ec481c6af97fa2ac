namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A unit of distance or of time that a counter or a scale may be named after.</summary>
/// <param name="Size">In kilometres or in hours.</param>
public sealed record UsageUnit(string Name, bool IsDistance, double Size)
{
    public static UsageUnit Kilometres { get; } = new("km", IsDistance: true, 1);
    public static UsageUnit Miles { get; } = new("miles", IsDistance: true, 1.609344);
    public static UsageUnit Metres { get; } = new("metres", IsDistance: true, 0.001);
    public static UsageUnit Seconds { get; } = new("seconds", IsDistance: false, 1.0 / 3600);
    public static UsageUnit Minutes { get; } = new("minutes", IsDistance: false, 1.0 / 60);
    public static UsageUnit Hours { get; } = new("hours", IsDistance: false, 1);

    /// <summary>
    /// Null for a name that is no unit. Days are none, as a counter of days may count only those with any use.
    /// </summary>
    public static UsageUnit? Named(string counter) =>
        counter switch
        {
            "km" or "kilometres" or "kilometers" => Kilometres,
            "miles" or "mi" => Miles,
            "metres" or "meters" => Metres,
            "seconds" => Seconds,
            "minutes" => Minutes,
            "hours" => Hours,
            _ => null,
        };

    /// <summary>What turns a value in this unit into one in the other; null if they measure different things.</summary>
    public double? FactorTo(UsageUnit? other) => other?.IsDistance == IsDistance ? Size / other.Size : null;
}
