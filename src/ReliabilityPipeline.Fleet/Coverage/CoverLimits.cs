using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Where a warranty ends: at the months or the usage, whichever a vehicle reaches first. Null is no limit.
/// </summary>
/// <param name="Counter">That of the usage.</param>
internal sealed record CoverLimits(double? Months, double? Usage, string Counter)
{
    /// <summary>
    /// Inferred limits within this share of each other are one, as a round one in miles and in km are.
    /// </summary>
    private const double SameLimit = 0.12;

    public static CoverLimits None { get; } = new(null, null, ComponentRecord.CalendarScale);

    public bool IsLimited => Months is not null || Usage is not null;

    /// <summary>The day on which a vehicle has been in service for so many months, by the calendar.</summary>
    public static double DayAfter(FleetVehicle vehicle, double months) =>
        Days.Of(Days.ToTime(vehicle.InServiceDay).AddMonths((int)months)) + months % 1 * Days.PerMonth;

    /// <summary>Infinite if the vehicle never reaches a limit.</summary>
    /// <param name="odometer">The vehicle's, on <see cref="Counter"/>.</param>
    public double EndDay(FleetVehicle vehicle, Odometer odometer)
    {
        var byMonths = Months is { } months ? DayAfter(vehicle, months) : double.PositiveInfinity;
        var byUsage = Usage is { } usage ? odometer.DayAt(usage) : double.PositiveInfinity;
        return byUsage < byMonths ? byUsage : byMonths;
    }

    /// <summary>Whether each limit that it has is about the other's.</summary>
    public bool IsMuchLike(CoverLimits other) =>
        (Months is null || IsNear(Months / other.Months))
        && (Usage is null || IsNear(UsageIn(other.Counter) / other.Usage));

    /// <summary>Whether it says no more than the other does.</summary>
    public bool IsNoShorterThan(CoverLimits other) =>
        (Months is null || Months >= other.Months)
        && (Usage is null || UsageIn(other.Counter) >= (1 - SameLimit) * other.Usage);

    /// <summary>With the other's limit wherever it has none of its own.</summary>
    public CoverLimits Within(CoverLimits other) =>
        (Usage is null ? other : this) with
        {
            Months = Months ?? other.Months,
        };

    /// <summary>Such as "24 months or 60,000 km".</summary>
    public override string ToString()
    {
        var unit = Counter == ComponentRecord.CalendarScale ? "days" : Counter;
        string?[] limits =
        [
            Months is null ? null : $"{Months:0.#} months",
            Usage is null ? null : $"{Usage:#,0} {unit}",
        ];
        return IsLimited ? string.Join(" or ", limits.OfType<string>()) : "no limit";
    }

    private static bool IsNear(double? ratio) => ratio is > 1 - SameLimit and < 1 + SameLimit;

    private double? UsageIn(string counter) => Usage * (CounterUnits.Factor(Counter, counter) ?? 1);
}

/// <summary>A cover, and the vehicles and days that it is for.</summary>
internal sealed record CoverRule(CoverLimits Limits, EdgeBasis Basis)
{
    /// <summary>The day on which it came into force.</summary>
    public double Since { get; init; } = double.NegativeInfinity;

    /// <summary>For an inferred cover that was extended: the last day on which it is seen to hold.</summary>
    public double Until { get; init; } = double.PositiveInfinity;

    /// <summary>All when null.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    public DateTime? SoldFrom { get; init; }

    public DateTime? SoldTo { get; init; }

    /// <summary>It is a <c>cover</c> record that has always held, which rules out any inferred one.</summary>
    public bool IsFirm { get; init; }

    public bool IsForAll => Models is null && SoldFrom is null && SoldTo is null;

    public static CoverRule Of(CoverRecord record) =>
        new(
            new CoverLimits(record.Months, record.Usage, record.Counter ?? ComponentRecord.CalendarScale),
            EdgeBasis.Declared
        )
        {
            Since = record.At is { } at ? Days.Of(at) : double.NegativeInfinity,
            Models = record.Models,
            SoldFrom = record.SoldFrom,
            SoldTo = record.SoldTo,
            IsFirm = record.At is null,
        };

    public bool IsFor(FleetVehicle vehicle)
    {
        var isOfModel = Models is null || Models.Contains(vehicle.Record.Model, StringComparer.OrdinalIgnoreCase);
        var isTooOld = SoldFrom is { } from && vehicle.InServiceDay < Days.Of(from);
        var isTooNew = SoldTo is { } to && vehicle.InServiceDay >= Days.Of(to.Date) + 1;
        return isOfModel && !isTooOld && !isTooNew;
    }

    /// <summary>Such as "36 months on model B, sold from 2025-01-01".</summary>
    public override string ToString()
    {
        var models = Models is null ? "" : $" on model {string.Join(", ", Models)}";
        var from = SoldFrom is null ? "" : $", sold from {SoldFrom:yyyy-MM-dd}";
        var to = SoldTo is null ? "" : $", sold to {SoldTo:yyyy-MM-dd}";
        var since = double.IsFinite(Since) ? $", since {Days.Text(Since)}" : "";
        var until = double.IsFinite(Until) ? $", until about {Days.Text(Until)}" : "";
        return $"{Limits}{models}{from}{to}{since}{until}";
    }
}
