using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>
/// Which vehicles have events about each component or code, so that a part need not look at the others.
/// </summary>
internal sealed class EventIndex
{
    private readonly Dictionary<string, Mentions> _components = [];
    private readonly Dictionary<string, Mentions> _codes = new(StringComparer.OrdinalIgnoreCase);

    public EventIndex(IReadOnlyList<FleetVehicle> vehicles)
    {
        foreach (var (index, vehicle) in vehicles.Index())
        {
            foreach (var (subject, day, digest) in vehicle.History.Events.Outline())
            {
                var mentions = subject.IsCode ? _codes : _components;
                if (!mentions.TryGetValue(subject.Name, out var ofSubject))
                {
                    ofSubject = new Mentions();
                    mentions[subject.Name] = ofSubject;
                }

                ofSubject.Add(index, day, digest);
            }
        }
    }

    /// <summary>In the order of the fleet's vehicles.</summary>
    public IEnumerable<int> VehiclesAbout(PartFamily family) =>
        About(family).SelectMany(mentions => mentions.Vehicles).Distinct().Order();

    /// <summary>When the newest event about the family became known; minus infinity if there is none.</summary>
    public double NewestDayAbout(PartFamily family) =>
        About(family).Select(mentions => mentions.NewestDay).DefaultIfEmpty(double.NegativeInfinity).Max();

    /// <summary>Changes when any event about the family does.</summary>
    public long DigestOf(PartFamily family) =>
        About(family).Aggregate(0L, (sum, mentions) => unchecked(sum + mentions.Digest));

    private IEnumerable<Mentions> About(PartFamily family)
    {
        var byNumber = family.Numbers.Select(_components.GetValueOrDefault);
        return byNumber.Concat(family.FaultCodes.Select(_codes.GetValueOrDefault)).OfType<Mentions>();
    }

    private sealed class Mentions
    {
        public List<int> Vehicles { get; } = [];

        public double NewestDay { get; private set; } = double.NegativeInfinity;

        public long Digest { get; private set; }

        public void Add(int vehicle, double day, long digest)
        {
            if (Vehicles.Count == 0 || Vehicles[^1] != vehicle)
            {
                Vehicles.Add(vehicle);
            }

            NewestDay = Math.Max(NewestDay, day);
            Digest = unchecked(Digest + digest);
        }
    }
}
