namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>
/// Weighs a sample so that every group has its true size, by Deming and Stephan's iterative proportional fitting.
/// </summary>
internal static class Raking
{
    /// <summary>The sizes are then met to a small part of a percent.</summary>
    private const int Rounds = 20;

    /// <summary>By key. They are whole numbers, which add up exactly for each model at each depot.</summary>
    public static Dictionary<long, int> Weights(List<SampledVehicle> sample, Dictionary<long, GroupSize> sizes)
    {
        double[] weights = [.. sample.Select(vehicle => 1 / vehicle.Chance)];
        var groups = sample
            .Index()
            .SelectMany(
                vehicle => vehicle.Item.Groups.Where(sizes.ContainsKey),
                (vehicle, group) => (Group: group, Place: vehicle.Index)
            )
            .GroupBy(member => member.Group, member => member.Place)
            .OrderByDescending(members => members.Key)
            .Select(members => (Group: members.Key, Places: members.ToArray(), sizes[members.Key].Vehicles))
            .ToList();

        for (var round = 0; round < Rounds; round++)
        {
            foreach (var (_, places, vehicles) in groups)
            {
                var factor = vehicles / places.Sum(place => weights[place]);
                Array.ForEach(places, place => weights[place] *= factor);
            }
        }

        var homes = groups.Where(group => Strata.DimensionOf(group.Group) == Strata.Home);
        return homes.SelectMany(home => InWholeVehicles(home.Places, home.Vehicles)).ToDictionary();

        // A month's vehicles stand together, so that their rounding cancels.
        IEnumerable<(long, int)> InWholeVehicles(int[] places, int vehicles)
        {
            int[] byMonth = [.. places.OrderBy(place => sample[place].Groups[1])];
            return byMonth
                .Select(place => sample[place].Key)
                .Zip(Share(vehicles, Array.ConvertAll(byMonth, place => weights[place])));
        }
    }

    /// <summary>Shares a number out in proportion to weights, of which at least one is above 0.</summary>
    public static int[] Share(int number, double[] weights)
    {
        var total = weights.Sum();
        double reached = 0;
        var given = 0;
        return Array.ConvertAll(weights, weight =>
        {
            reached += weight;
            var share = (int)Math.Round(number * reached / total) - given;
            given += share;
            return share;
        });
    }
}
