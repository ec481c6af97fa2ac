using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Text;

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

    /// <summary>A finding for each code that none of the parts lists, the commonest first.</summary>
    public IEnumerable<Finding> UnownedCodes(IEnumerable<ComponentRecord> parts)
    {
        var owned = new FaultCodeSet(parts);
        return _codes
            .Where(code => !owned.Contains(code.Key))
            .OrderByDescending(code => code.Value.Count)
            .ThenBy(code => code.Key, StringComparer.Ordinal)
            .Select(code => new Finding(
                code.Key,
                DiagnosticRecord.TypeName,
                FindingKind.SetAside,
                Describe(code.Key, code.Value)
            ));

        static string Describe(string code, Mentions mentions) =>
            $"the code {Names.Quote(code)} is in no part's faultCodes: "
            + $"{Names.Counted(mentions.Count, "report")} from {Names.Counted(mentions.Vehicles.Count, "vehicle")}";
    }

    private IEnumerable<Mentions> About(PartFamily family)
    {
        var byNumber = family.Numbers.Select(_components.GetValueOrDefault);
        return byNumber
            .Concat(family.FaultCodes.Among(_codes.Keys).Select(_codes.GetValueOrDefault))
            .OfType<Mentions>();
    }

    private sealed class Mentions
    {
        public List<int> Vehicles { get; } = [];

        public double NewestDay { get; private set; } = double.NegativeInfinity;

        public long Digest { get; private set; }

        public int Count { get; private set; }

        public void Add(int vehicle, double day, long digest)
        {
            if (Vehicles.Count == 0 || Vehicles[^1] != vehicle)
            {
                Vehicles.Add(vehicle);
            }

            Count++;
            NewestDay = Math.Max(NewestDay, day);
            Digest = unchecked(Digest + digest);
        }
    }
}
