using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>The way from a large fleet's snapshot to the vehicles that it does not hold.</summary>
internal sealed record FleetSample(Census Census, VehicleLoader Load)
{
    /// <summary>Bounds the histories that a pass over the fleet has in memory.</summary>
    private const int VehiclesAtOnce = 2000;

    public IReadOnlyList<VehicleHistory> Newest() => Load(Census.Newest);

    public FleetVehicle Weighed(FleetVehicle vehicle) =>
        vehicle with
        {
            Weight = Census.Raking.Weights[vehicle.History.Key],
        };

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
    /// The sample and a part's own vehicles together. Those stand for themselves alone, and the sample's others are
    /// weighed anew, so that every group still has its true size.
    /// </summary>
    /// <param name="more">The own vehicles that are not in the sample.</param>
    public List<FleetVehicle> Joined(IReadOnlyList<FleetVehicle> sample, List<FleetVehicle> more, HashSet<long> ownKeys)
    {
        bool IsOwn(FleetVehicle vehicle) => ownKeys.Contains(vehicle.History.Key);

        var ownInSample = sample.Where(IsOwn).ToList();
        var weights = Census.Raking.WeightsWithout([.. ownInSample.Concat(more).Select(vehicle => vehicle.History)]);
        var weighed = sample.Select(vehicle =>
            vehicle with
            {
                Weight = IsOwn(vehicle) ? 1 : weights[vehicle.History.Key],
            }
        );

        // A small group's only vehicles in the sample may all be the part's own.
        var doubles = ownInSample
            .Where(vehicle => weights[vehicle.History.Key] > 0)
            .Select(vehicle =>
                vehicle with
                {
                    History = vehicle.History.Lookalike(),
                    Weight = weights[vehicle.History.Key],
                }
            );

        return [.. weighed, .. more, .. doubles];
    }
}
