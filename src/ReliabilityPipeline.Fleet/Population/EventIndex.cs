using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>An event in brief, with the index of its vehicle.</summary>
internal readonly record struct FleetEvent(int Vehicle, EventOutline Event)
{
    public double Day => Event.Day;
}

/// <summary>How often a fault code that names no component has come.</summary>
internal sealed record HeardCode(string Code, int Reports, int Vehicles);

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
            foreach (var (subject, outline, digest) in vehicle.History.Events.Outline())
            {
                var mentions = subject.IsCode ? _codes : _components;
                if (!mentions.TryGetValue(subject.Name, out var ofSubject))
                {
                    ofSubject = new Mentions();
                    mentions[subject.Name] = ofSubject;
                }

                ofSubject.Add(new FleetEvent(index, outline), digest);
            }
        }
    }

    /// <summary>The part numbers that events name.</summary>
    public IEnumerable<string> Numbers => _components.Keys;

    public IEnumerable<HeardCode> Codes =>
        _codes.Select(code => new HeardCode(code.Key, code.Value.Events.Count, code.Value.Vehicles));

    public IEnumerable<FleetEvent> Diagnostics =>
        _components
            .Values.Concat(_codes.Values)
            .SelectMany(mentions => mentions.Events)
            .Where(one => !one.Event.IsClaim);

    public IEnumerable<FleetEvent> ClaimsFor(string number) =>
        _components.GetValueOrDefault(number)?.Events.Where(one => one.Event.IsClaim) ?? [];

    public IEnumerable<FleetEvent> EventsAbout(PartFamily family) =>
        About(family).SelectMany(mentions => mentions.Events);

    /// <summary>In the order of the fleet's vehicles.</summary>
    public IEnumerable<int> VehiclesAbout(PartFamily family) =>
        EventsAbout(family).Select(one => one.Vehicle).Distinct().Order();

    /// <summary>When the newest event about the family became known; minus infinity if there is none.</summary>
    public double NewestDayAbout(PartFamily family) =>
        EventsAbout(family).Select(one => one.Event.KnownDay).DefaultIfEmpty(double.NegativeInfinity).Max();

    /// <summary>Changes when any event about the family does.</summary>
    public long DigestOf(PartFamily family) => Digest.Sum(About(family).Select(mentions => mentions.Digest));

    private IEnumerable<Mentions> About(PartFamily family)
    {
        var byNumber = family.Numbers.Select(_components.GetValueOrDefault);
        return byNumber
            .Concat(family.FaultCodes.Among(_codes.Keys).Select(_codes.GetValueOrDefault))
            .OfType<Mentions>();
    }

    private sealed class Mentions
    {
        public List<FleetEvent> Events { get; } = [];

        public int Vehicles => Events.DistinctBy(one => one.Vehicle).Count();

        public long Digest { get; private set; }

        public void Add(FleetEvent mention, long digest)
        {
            Events.Add(mention);
            Digest = unchecked(Digest + digest);
        }
    }
}
