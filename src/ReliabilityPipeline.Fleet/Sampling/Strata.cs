using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>
/// The groups whose sizes a sample must get exactly right. A group is a number: its dimension in the top bits, and a
/// hash of its value below them.
/// </summary>
internal static class Strata
{
    /// <summary>The dimension of model and depot, which decide what a vehicle carries and where its spares lie.</summary>
    public const int Home = 0;

    /// <summary>The dimensions from this one on are attributes.</summary>
    public const int FirstAttribute = 4;

    private const int Delivery = 1;
    private const int Build = 2;
    private const int Retirement = 3;

    private const int ValueBits = 40;
    private const long ValueMask = (1L << ValueBits) - 1;
    private const int AttributeDimensions = 1 << 22;

    public static long[] Of(VehicleRecord vehicle)
    {
        var attributes = vehicle.Attributes?.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList() ?? [];
        return
        [
            Group(Home, new Digest().Add(vehicle.Model).Add(vehicle.Depot)),
            Group(Delivery, new Digest().Add(vehicle.Model).Add(MonthOf(vehicle.InServiceAt))),
            Group(Build, new Digest().Add(vehicle.Model).Add(MonthOf(vehicle.BuiltAt))),
            Group(Retirement, new Digest().Add(MonthOf(vehicle.RetiredAt))),
            .. attributes.Select(pair => Group(DimensionOf(pair.Key), new Digest().Add(pair.Value))),
        ];
    }

    public static int DimensionOf(long group) => (int)(group >> ValueBits);

    /// <summary>The attributes with too many values to be cohorts, such as a serial number.</summary>
    public static IEnumerable<int> TooFine(IEnumerable<long> distinctGroups) =>
        distinctGroups
            .CountBy(DimensionOf)
            .Where(values => values.Key >= FirstAttribute && values.Value > FleetCohorts.MaxValues)
            .Select(values => values.Key);

    private static int DimensionOf(string attribute) =>
        FirstAttribute + (int)(new Digest().Add(attribute).Value & (AttributeDimensions - 1));

    private static long MonthOf(DateTime? time) => time is { } known ? Days.MonthNumber(Days.Of(known)) : -1;

    private static long Group(int dimension, Digest value) =>
        ((long)dimension << ValueBits) | (value.Value & ValueMask);
}
