using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>The attributes by which a fleet's vehicles can be grouped.</summary>
internal static class FleetCohorts
{
    /// <summary>An attribute with more values, such as a serial number, is no cohort.</summary>
    public const int MaxValues = 300;

    /// <summary>In order of their names.</summary>
    public static IReadOnlyList<string> Attributes(IReadOnlyList<FleetVehicle> vehicles)
    {
        var pairs = vehicles.SelectMany(vehicle =>
            vehicle.Record.Attributes ?? Enumerable.Empty<KeyValuePair<string, string>>()
        );
        var valuesByName = pairs.Select(pair => (Name: pair.Key, pair.Value)).Distinct().CountBy(pair => pair.Name);
        return
        [
            .. valuesByName
                .Where(name => name.Value <= MaxValues)
                .Select(name => name.Key)
                .Order(StringComparer.Ordinal),
        ];
    }

    /// <summary>The month in which the vehicle was built or, failing that, the quarter in which it entered service.</summary>
    private static string DateOf(FleetVehicle vehicle)
    {
        var entered = Days.ToTime(vehicle.InServiceDay);
        return vehicle.BuiltDay is { } built
            ? $"{Days.ToTime(built):yyyy-MM}"
            : $"{entered.Year}-Q{(entered.Month + 2) / 3}";
    }

    /// <summary>Numbers the vehicles so that those with the same attributes and date share a number.</summary>
    public static int[] Kinds(IReadOnlyList<FleetVehicle> vehicles, IReadOnlyList<string> attributes)
    {
        var numbers = new Dictionary<string, int>();
        var kinds = new int[vehicles.Count];
        foreach (var (index, vehicle) in vehicles.Index())
        {
            var values = attributes.Select(name => vehicle.Record.Attributes?.GetValueOrDefault(name));
            var kind = string.Join('\0', values.Append(DateOf(vehicle)));
            numbers.TryAdd(kind, numbers.Count);
            kinds[index] = numbers[kind];
        }

        return kinds;
    }
}
