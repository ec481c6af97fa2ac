using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Sampling;

/// <summary>
/// Weighs a sample so that every group has its true size, by Deming and Stephan's iterative proportional fitting.
/// </summary>
/// <remarks>Weights leave by key, as whole numbers that add up exactly for each model at each depot.</remarks>
internal sealed class Raking
{
    /// <summary>The sizes are then met to a small part of a percent.</summary>
    private const int Rounds = 20;

    /// <summary>A group with no vehicles left keeps a trace of weight, as its members' other groups may need them.</summary>
    private const double LeastSize = 0.01;

    private readonly List<SampledVehicle> _sample;

    /// <summary>The models at their depots come last, and so are met exactly.</summary>
    private readonly List<Group> _groups;

    private readonly double[] _weights;

    public Raking(List<SampledVehicle> sample, Dictionary<long, GroupSize> sizes)
    {
        _sample = sample;

        // A month's vehicles stand together, so that their rounding cancels.
        var byMonth = sample
            .Index()
            .Where(vehicle => vehicle.Item.Groups.Length > 0)
            .OrderBy(vehicle => vehicle.Item.Groups[1]);
        _groups =
        [
            .. byMonth
                .SelectMany(
                    vehicle => vehicle.Item.Groups.Where(sizes.ContainsKey),
                    (vehicle, group) => (Group: group, Place: vehicle.Index)
                )
                .GroupBy(member => member.Group, member => member.Place)
                .OrderByDescending(members => members.Key)
                .Select(members => new Group(members.Key, [.. members], sizes[members.Key].Vehicles)),
        ];

        _weights = [.. sample.Select(vehicle => 1 / vehicle.Chance)];
        Weights = Fit(_weights, _groups);
        DigestOfSizes = Digest.Sum(_groups.Select(group => new Digest().Add(group.Key).Add(group.Vehicles).Value));
    }

    /// <summary>For the sample's declared vehicles.</summary>
    public Dictionary<long, int> Weights { get; }

    public long DigestOfSizes { get; }

    /// <summary>Shares a number out in proportion to weights. If all are 0, so are the shares.</summary>
    public static int[] Share(int number, double[] weights)
    {
        var total = weights.Sum();
        double reached = 0;
        var given = 0;
        return Array.ConvertAll(weights, weight =>
        {
            reached += weight;
            var share = total > 0 ? (int)Math.Round(number * reached / total) - given : 0;
            given += share;
            return share;
        });
    }

    /// <summary>
    /// The weights with which the sample stands for the fleet without some vehicles. One of those has a weight only
    /// where a group's other vehicles have nobody else to stand for them.
    /// </summary>
    public Dictionary<long, int> WeightsWithout(IReadOnlyCollection<VehicleHistory> vehicles)
    {
        if (vehicles.Count == 0)
        {
            return Weights;
        }

        var keys = vehicles.Select(vehicle => vehicle.Key).ToHashSet();
        var leftOut = vehicles
            .SelectMany(vehicle => Strata.Of(vehicle.Declaration!))
            .CountBy(group => group)
            .ToDictionary();
        var rest = _groups.ConvertAll(group =>
            group with
            {
                Vehicles = group.Vehicles - leftOut.GetValueOrDefault(group.Key),
            }
        );

        double[] weights = [.. _sample.Select((vehicle, place) => keys.Contains(vehicle.Key) ? 0 : _weights[place])];
        foreach (var group in rest.Where(group => group.Vehicles > 0 && group.WeightIn(weights) == 0))
        {
            weights[group.Places[0]] = 1;
        }

        return Fit(weights, rest);
    }

    /// <param name="weights">Those to start from, which are replaced by the fitted ones.</param>
    private Dictionary<long, int> Fit(double[] weights, List<Group> groups)
    {
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var group in groups)
            {
                var total = group.WeightIn(weights);
                var factor = total > 0 ? Math.Max(LeastSize, group.Vehicles) / total : 1;
                foreach (var place in group.Places)
                {
                    weights[place] *= factor;
                }
            }
        }

        var homes = groups.Where(group => Strata.DimensionOf(group.Key) == Strata.Home);
        return homes.SelectMany(InWholeVehicles).ToDictionary();

        IEnumerable<(long, int)> InWholeVehicles(Group home) =>
            home
                .Places.Select(place => _sample[place].Key)
                .Zip(Share(home.Vehicles, Array.ConvertAll(home.Places, place => weights[place])));
    }

    /// <param name="Places">Of its members in the sample.</param>
    private sealed record Group(long Key, int[] Places, int Vehicles)
    {
        public double WeightIn(double[] weights)
        {
            double total = 0;
            foreach (var place in Places)
            {
                total += weights[place];
            }

            return total;
        }
    }
}
