using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>
/// A large fleet's snapshot holds a weighted sample, from which all that the parts share is learnt. A part's history is
/// played on <see cref="For"/>, which adds every vehicle that has an event about it: a case-cohort design, so failures
/// are counted exactly and only the exposure is sampled.
/// </summary>
public sealed partial class FleetSnapshot
{
    /// <summary>The component whose own vehicles it has beside the sample.</summary>
    private string? _part;

    /// <summary>A vehicle that is to stand for itself in every part's history.</summary>
    private string? _included;

    public bool IsSampled => Sample is not null;

    /// <summary>The declared vehicles, held or not.</summary>
    public int VehicleCount => Vehicles.Sum(vehicle => vehicle.Weight);

    /// <summary>Null where all vehicles are held.</summary>
    internal FleetSample? Sample { get; }

    /// <summary>Without any vehicles that were added to the sample. Its indices hold here too.</summary>
    internal FleetSnapshot Basis { get; }

    internal bool IsBasis => Basis == this;

    /// <summary>With more vehicles that have events, for the feeds' edges. They stand for none.</summary>
    internal FleetSnapshot Witnessed => IsBasis ? field ??= WithWitnesses() : Basis.Witnessed;

    /// <summary>From a store's rosters, and the records in force that belong to no vehicle.</summary>
    public static FleetSnapshot Of(
        Census census,
        VehicleLoader load,
        IEnumerable<FieldRecord> others,
        DateTime now,
        HistoryOptions options
    ) =>
        census.IsSampled
            ? new FleetSnapshot(load(census.Sample), others, now, options, sample: new FleetSample(census, load))
            : new FleetSnapshot(load(census.Held), others, now, options);

    /// <summary>The fleet with every vehicle that has an event about the component. That reads the store.</summary>
    public FleetSnapshot For(ComponentRecord component)
    {
        if (Sample is null || _part == component.Component)
        {
            return this;
        }

        var family = new PartFamily(this, component);
        var named = Sample.KeysOf(NamedInCampaigns(family).Append(_included).OfType<string>());
        var ofPart = WithOwn([.. Sample.SubjectsOf(family).SelectMany(Sample.Census.KeysAbout), .. named]);
        (ofPart._part, ofPart._included) = (component.Component, _included);
        return ofPart;
    }

    /// <summary>Whether <see cref="For"/> would add about as many vehicles as are held, or more.</summary>
    public bool IsHeavy(string component) =>
        Sample is not null
        && Components.TryGetValue(component, out var declaration)
        && 2L * Sample.SubjectsOf(new PartFamily(this, declaration)).Sum(Sample.Census.VehiclesAbout)
            > Options.VehiclesHeld;

    /// <summary>The fleet with a vehicle among its <see cref="Vehicles"/>, if that is declared.</summary>
    public FleetSnapshot Including(string vehicle)
    {
        if (Sample is null)
        {
            return this;
        }

        var including = WithOwn([.. Sample.KeysOf([vehicle])]);
        including._included = vehicle;
        return including;
    }

    /// <summary>Among <see cref="Vehicles"/>; -1 if it is not.</summary>
    public int IndexOf(string vehicle) =>
        Vehicles.Index().FirstOrDefault(known => known.Item.History.Id == vehicle, (-1, null!)).Index;

    /// <summary>Of those of the named vehicles that are declared, in any order.</summary>
    public IEnumerable<VehicleRecord> DeclarationsOf(IEnumerable<string> names)
    {
        var histories = Sample?.Stream(Sample.KeysOf(names))
            ?? Vehicles.IntersectBy(names, vehicle => vehicle.History.Id).Select(vehicle => vehicle.History);
        return histories.Select(history => history.Declaration).OfType<VehicleRecord>();
    }

    /// <summary>Every declared vehicle, each for itself. Those that are not held are read as they are reached.</summary>
    public IEnumerable<FleetVehicle> EveryVehicle()
    {
        var others = Sample
            ?.StreamOutsideSample(Sample.Census.Keys)
            .SelectMany(histories => Placed(histories, findings: []));
        return others is null ? Vehicles : Basis.Vehicles.Select(vehicle => vehicle with { Weight = 1 }).Concat(others);
    }

    /// <summary><see cref="Findings"/>, and then those on the vehicles that are not held, as they are reached.</summary>
    public IEnumerable<Finding> EveryFinding()
    {
        if (Sample is not { Census: var census })
        {
            return Findings;
        }

        var keys = census.WithFindings.Concat(census.Subjects.Where(IsUndeclared).SelectMany(census.KeysAbout));
        return Basis.Findings.Concat(
            Sample.StreamOutsideSample(keys).SelectMany(histories => histories.SelectMany(FindingsOn))
        );
    }

    /// <summary>The number of <see cref="EveryFinding"/> that wait, or that are set aside. It reads no vehicle.</summary>
    public int CountFindings(FindingKind kind)
    {
        var held = Basis.Findings.Count(finding => finding.Kind == kind);
        if (Sample is not { Census: var census })
        {
            return held;
        }

        var undeclared = kind == FindingKind.Waiting ? census.Subjects.Where(IsUndeclared).Sum(census.EventsAbout) : 0;
        var ofSample = Sample.Load(census.Sample).SelectMany(FindingsOn).Count(finding => finding.Kind == kind);
        return int.CreateSaturating(held - ofSample + census.Count(kind) + undeclared);
    }

    /// <summary>Changes when anything does that <see cref="For"/> would add.</summary>
    internal long DigestOfOwnVehicles(PartFamily family)
    {
        if (Sample is not { Census: var census })
        {
            return 0;
        }

        var ofEvents = Sample.SubjectsOf(family).Select(subject => census.DigestOf(subject, OpenDay?.Start));
        var ofNamed = Sample
            .KeysOf(NamedInCampaigns(family))
            .Select(key => census.Find(key)!.Value.DigestOn(OpenDay?.Start));
        return Digest.Sum(ofEvents.Concat(ofNamed).Append(census.Raking.DigestOfSizes));
    }

    private IEnumerable<string> NamedInCampaigns(PartFamily family) =>
        family.Numbers.SelectMany(RecordsOf<CampaignRecord>).SelectMany(campaign => campaign.Vehicles ?? []);

    private IEnumerable<Finding> FindingsOn(VehicleHistory history) =>
        history.Findings.Concat(AwaitingComponents(UndeclaredEventsOf(history)));

    private FleetSnapshot WithOwn(HashSet<long> keys)
    {
        var histories = Sample!.OutsideSample(keys);
        List<Finding> findings = [.. Basis.Findings, .. histories.SelectMany(history => history.Findings)];
        return Copy(Sample.Joined(Basis.Vehicles, Placed(histories, findings), keys), findings);
    }

    private FleetSnapshot WithWitnesses()
    {
        var witnesses = Sample is null ? [] : Placed(Sample.OutsideSample(Sample.Census.Witnesses), findings: []);
        return witnesses.Count == 0
            ? this
            : Copy([.. Vehicles, .. witnesses.Select(vehicle => vehicle with { Weight = 0 })], _findings);
    }

    /// <summary>More vehicles, dated and thawed as the sample was.</summary>
    private List<FleetVehicle> Placed(List<VehicleHistory> histories, List<Finding> findings)
    {
        var vehicles = _serviceDates.Assign(histories.FindAll(history => history.Declaration is not null), findings);
        vehicles = OpenDay is null ? vehicles : vehicles.ConvertAll(OpenDay.AtStart);
        _frozenCounters.Thaw(vehicles);
        return vehicles;
    }

    private FleetSnapshot Copy(List<FleetVehicle> vehicles, List<Finding> findings)
    {
        var copy = (FleetSnapshot)Basis.MemberwiseClone();
        copy.Vehicles = vehicles;
        copy._findings = findings;
        copy._vehiclesInService = null;
        copy.Shared = new Memo();
        copy.OfHistories = new Memo();
        return copy;
    }
}
