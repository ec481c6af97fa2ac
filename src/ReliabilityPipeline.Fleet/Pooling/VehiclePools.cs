using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Pooling;

/// <summary>A vehicle that stands for <paramref name="Count"/> like it, itself included.</summary>
internal readonly record struct StandIn(int Vehicle, int Count)
{
    /// <summary>Vehicles that are in no pool, each with its own weight.</summary>
    public static IEnumerable<StandIn> Each(IEnumerable<int> indices, IReadOnlyList<FleetVehicle> vehicles) =>
        indices.Select(index => new StandIn(index, vehicles[index].Weight)).Where(standIn => standIn.Count > 0);
}

/// <summary>
/// A vehicle on which a part was never touched adds much the same life to every component, so vehicles that are alike
/// are pooled once for all components. A component then costs its own vehicles and one stand-in for each pool.
/// </summary>
internal sealed class VehiclePools
{
    /// <summary>
    /// No pool is left more varied than this, as a share of the fleet's usual usage or service. A stand-in then
    /// misses its pool's hazard by about a percent at worst, even for a part that wears out fast.
    /// </summary>
    private const double WidestSpread = 0.07;

    /// <summary>Members of each pool, the most typical first.</summary>
    private readonly List<int[]> _pools = [];

    /// <summary>−1 for a vehicle in none.</summary>
    private readonly int[] _poolOfVehicle;

    /// <param name="kinds">Vehicles that must not share a pool with any of another kind.</param>
    /// <param name="traits">By vehicle, figures of like scale by which vehicles differ.</param>
    /// <param name="wantedPools">
    /// Pools are split until there are at least so many, if they differ within at all.
    /// </param>
    public VehiclePools(IEnumerable<int[]> kinds, double[][] traits, int wantedPools)
    {
        var mostVariedFirst = new PriorityQueue<Pool, double>();
        void Offer(int[] members)
        {
            var pool = Pool.Of(members, traits);
            mostVariedFirst.Enqueue(pool, -pool.SumOfSquares);
        }

        foreach (var kind in kinds)
        {
            Offer(kind);
        }

        while (mostVariedFirst.TryDequeue(out var pool, out _))
        {
            var areFewPools = _pools.Count + mostVariedFirst.Count + 1 < wantedPools;
            var needsSplit = pool.Spread > WidestSpread || (areFewPools && pool.Spread > 0);
            var lower = needsSplit ? Array.FindAll(pool.Members, pool.IsInLowerHalf) : [];
            if (lower.Length == 0 || lower.Length == pool.Members.Length)
            {
                _pools.Add([.. pool.Members.OrderBy(pool.DistanceOf)]);
                continue;
            }

            Offer(lower);
            Offer(Array.FindAll(pool.Members, vehicle => !pool.IsInLowerHalf(vehicle)));
        }

        _poolOfVehicle = new int[traits.Length];
        Array.Fill(_poolOfVehicle, -1);
        foreach (var (index, members) in _pools.Index())
        {
            Array.ForEach(members, vehicle => _poolOfVehicle[vehicle] = index);
        }
    }

    /// <summary>The vehicles that each pool stands for.</summary>
    public int[] Sizes(IReadOnlyList<FleetVehicle> vehicles) =>
        [.. _pools.Select(members => members.Sum(member => vehicles[member].Weight))];

    /// <summary>Some vehicles each for itself, and a stand-in for the rest of each pool, in the fleet's order.</summary>
    public List<StandIn> With(List<StandIn> alone, int[] sizes)
    {
        int[] left = [.. sizes];
        foreach (
            var (vehicle, count) in alone.Where(own =>
                own.Vehicle < _poolOfVehicle.Length && _poolOfVehicle[own.Vehicle] >= 0
            )
        )
        {
            left[_poolOfVehicle[vehicle]] -= count;
        }

        var taken = alone.Select(own => own.Vehicle).ToHashSet();
        var ofPools = _pools
            .Zip(left)
            .Where(pool => pool.Second > 0)
            .Select(pool => new StandIn(Array.Find(pool.First, vehicle => !taken.Contains(vehicle)), pool.Second));
        return [.. alone.Concat(ofPools).OrderBy(standIn => standIn.Vehicle)];
    }

    /// <param name="Widest">The trait in which the members differ most.</param>
    private sealed record Pool(int[] Members, double[][] Traits, double[] Centre, int Widest, double SumOfSquares)
    {
        public double Spread => Math.Sqrt(SumOfSquares / Members.Length);

        public static Pool Of(int[] members, double[][] traits)
        {
            var centre = new double[traits[members[0]].Length];
            var squares = new double[centre.Length];
            for (var trait = 0; trait < centre.Length; trait++)
            {
                // Measured from the first member, so that equal values give a spread of exactly 0.
                var first = traits[members[0]][trait];
                double sum = 0;
                foreach (var vehicle in members)
                {
                    var difference = traits[vehicle][trait] - first;
                    sum += difference;
                    squares[trait] += difference * difference;
                }

                centre[trait] = first + sum / members.Length;
                squares[trait] = Math.Max(0, squares[trait] - sum * sum / members.Length);
            }

            var widest = Array.IndexOf(squares, squares.Max());
            return new Pool(members, traits, centre, widest, squares[widest]);
        }

        public bool IsInLowerHalf(int vehicle) => Traits[vehicle][Widest] < Centre[Widest];

        public double DistanceOf(int vehicle) => TensorPrimitives.Distance<double>(Traits[vehicle], Centre);
    }
}
