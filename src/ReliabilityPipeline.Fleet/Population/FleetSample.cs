using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>The way from a large fleet's snapshot to the vehicles that it does not hold.</summary>
internal sealed record FleetSample(Census Census, VehicleLoader Load)
{
    /// <summary>Bounds the histories that a pass over the fleet has in memory.</summary>
    private const int VehiclesAtOnce = 2000;

    public IReadOnlyList<VehicleHistory> Newest() => Load(Census.Newest);

    public FleetVehicle Weighed(FleetVehicle vehicle) => vehicle with { Weight = Census.Weights[vehicle.History.Key] };

    public IEnumerable<Subject> SubjectsOf(PartFamily family) =>
        family.FaultCodes.IsEmpty
            ? family.Numbers.Select(number => new Subject(number, IsCode: false))
            : Census.Subjects.Where(family.Concerns);

    public IEnumerable<HeardCode> Codes() =>
        Census
            .Subjects.Where(subject => subject.IsCode)
            .OrderBy(code => code.Name, StringComparer.Ordinal)
            .GroupBy(code => code.Name, StringComparer.OrdinalIgnoreCase)
            .Select(spellings => new HeardCode(
                spellings.Key,
                int.CreateSaturating(spellings.Sum(Census.EventsAbout)),
                spellings.SelectMany(Census.KeysAbout).Distinct().Count()
            ));

    /// <summary>The keys of those of the named vehicles that exist.</summary>
    public IEnumerable<long> KeysOf(IEnumerable<string> names) =>
        names.Select(VehicleKey.Of).Where(key => Census.Find(key) is not null);

    /// <summary>In order of their ids.</summary>
    public List<VehicleHistory> OutsideSample(IEnumerable<long> keys) =>
        [.. Load([.. keys.Except(Census.Sample)]).OrderBy(history => history.Id, StringComparer.Ordinal)];

    /// <summary>They are read a few at a time, as they are reached.</summary>
    public IEnumerable<VehicleHistory> Stream(IEnumerable<long> keys) =>
        keys.Chunk(VehiclesAtOnce).SelectMany(some => Load(some));

    /// <summary>A few at a time, as they are asked for.</summary>
    public IEnumerable<List<VehicleHistory>> StreamOutsideSample(IEnumerable<long> keys) =>
        keys.Except(Census.Sample).Chunk(VehiclesAtOnce).Select(OutsideSample);

    /// <summary>
    /// The sample and a part's own vehicles together. Those stand for themselves alone, and the others of their model
    /// and depot share the rest of its number.
    /// </summary>
    /// <param name="more">The own vehicles that are not in the sample.</param>
    public static List<FleetVehicle> Joined(
        IReadOnlyList<FleetVehicle> sample,
        List<FleetVehicle> more,
        HashSet<long> ownKeys
    )
    {
        static (string?, string?) HomeOf(FleetVehicle vehicle) => (vehicle.Record.Model, vehicle.Record.Depot);

        List<FleetVehicle> joined = [.. sample, .. more];
        var added = more.CountBy(HomeOf).ToDictionary();
        foreach (var home in Enumerable.Range(0, sample.Count).GroupBy(index => HomeOf(sample[index])))
        {
            var isOwn = home.ToLookup(index => ownKeys.Contains(sample[index].History.Key));
            var rest = Math.Max(
                0,
                home.Sum(index => sample[index].Weight) - isOwn[true].Count() - added.GetValueOrDefault(home.Key)
            );
            foreach (var index in isOwn[true])
            {
                joined[index] = sample[index] with { Weight = 1 };
            }

            int[] others = [.. isOwn[false].Where(index => sample[index].Weight > 0)];
            foreach (
                var (index, weight) in others.Zip(
                    Raking.Share(rest, Array.ConvertAll(others, index => (double)sample[index].Weight))
                )
            )
            {
                joined[index] = sample[index] with { Weight = weight };
            }

            // A small depot's only vehicle in the sample may be one of the part's own.
            if (others.Length == 0 && rest > 0)
            {
                var model = sample[home.First()];
                joined.Add(model with { History = model.History.WithoutEvents(), Weight = rest });
            }
        }

        return joined;
    }
}
