using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>The whole fleet as one set of records describes it. Immutable, and shared by all components.</summary>
/// <remarks>
/// Cleaned vehicles and all other records enter. The declarations, the clock and each scale's odometers leave. It knows
/// no model: what higher floors learn from it is kept in <see cref="Shared"/>. A vehicle's index in
/// <see cref="Vehicles"/> holds for this snapshot only. Any thread may read it.
/// </remarks>
public sealed partial class FleetSnapshot
{
    /// <summary>With no more, all can be worked out afresh after every record, as that takes only seconds.</summary>
    private const int MostComponentsOutsideCatalogue = 12;

    private readonly ILookup<string, ComponentBoundRecord> _byComponent;
    private readonly List<FieldRecord> _others;

    private readonly Dictionary<string, ComponentRecord> _declarations;
    private readonly DateTime _now;
    private readonly ServiceDates _serviceDates;
    private readonly FrozenCounters _frozenCounters;
    private List<Finding> _findings;
    private int? _vehiclesInService;

    /// <param name="others">The records in force that belong to no vehicle.</param>
    /// <param name="asOf">Overrides the time taken from the data.</param>
    /// <param name="sample">Null if the histories are those of all vehicles.</param>
    private FleetSnapshot(
        IEnumerable<VehicleHistory> histories,
        IEnumerable<FieldRecord> others,
        DateTime now,
        HistoryOptions options,
        IEnumerable<Finding>? findings = null,
        DateTime? asOf = null,
        FleetSample? sample = null
    )
    {
        Sample = sample;
        Basis = this;
        Options = options;
        _now = now;
        _findings = [.. findings ?? []];

        var ordered = histories.OrderBy(history => history.Id, StringComparer.Ordinal).ToList();
        var declared = ordered.Where(history => history.Declaration is not null).ToList();
        var records = others.OrderBy(record => record.Id, StringComparer.Ordinal).ToList();

        _others = records;
        _byComponent = records.OfType<ComponentBoundRecord>().ToLookup(record => record.Component);
        _declarations = Declarations<ComponentRecord>(records, "component", record => record.Component);
        Components = _declarations.ToDictionary(
            pair => pair.Key,
            pair => Updates.Apply(pair.Value, _byComponent[pair.Key], now, _findings)
        );
        Systems = Declarations<SystemRecord>(records, "system", record => record.System);
        Supersession = new Supersession(Components.Values, _findings);
        _findings.AddRange(ordered.SelectMany(history => history.Findings));
        var known = records.FindAll(record => record.NamedComponent() is not { } component || IsKnown(component));
        Clock = new FleetClock([.. ordered, .. sample?.Newest() ?? []], known, now, asOf, _findings);
        ValidUntil = ordered
            .Select(history => history.ValidUntil)
            .Append(Clock.ValidUntil)
            .Append(Updates.NextDue(records, now))
            .Min();

        Issues = new IssueLedger(known.OfType<IssueRecord>().Where(issue => issue.At <= AsOf), Supersession);
        Feeds = [.. records.OfType<FeedRecord>()];
        Covers = [.. known.OfType<CoverRecord>()];

        Supply = new SupplyRecords(records, Components.Values, now, _findings);
        ValidUntil = new[] { ValidUntil, Supply.ValidUntil, sample?.Census.ValidUntil }.Min();

        _serviceDates = new ServiceDates(declared);
        var vehicles = _serviceDates.Assign(declared, _findings);
        vehicles = sample is null ? vehicles : vehicles.ConvertAll(sample.Weighed);
        OpenDay = IsCatalogue ? OpenDay.Of(Clock, vehicles, known) : null;
        vehicles = OpenDay is null ? vehicles : vehicles.ConvertAll(OpenDay.AtStart);
        _frozenCounters = new FrozenCounters(vehicles, Components);
        Frozen = _frozenCounters.Thaw(vehicles);
        Vehicles = vehicles;
        Func<Subject, bool> isUndeclared = IsUndeclared;
        _findings.AddRange(
            AwaitingComponents(records.Concat(declared.SelectMany(history => history.Events.About(isUndeclared))))
        );
    }

    public HistoryOptions Options { get; }

    public IReadOnlyDictionary<string, ComponentRecord> Components { get; }

    public IReadOnlyDictionary<string, SystemRecord> Systems { get; }

    public SupplyRecords Supply { get; }

    /// <summary>All in order of their ids, or a sample in that order and then any of one part's own.</summary>
    public IReadOnlyList<FleetVehicle> Vehicles { get; private set; }

    /// <summary>The newest trusted event, issue, stock count or <c>complete</c> record, never past the clock.</summary>
    public DateTime? AsOf => Clock.AsOf;

    /// <summary>When a record dated in the future starts to count.</summary>
    public DateTime? ValidUntil { get; }

    /// <summary>Findings that do not depend on the component.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>
    /// Where forecasts start: <see cref="AsOf"/>, or the end of its day while that is open, or just before the first
    /// delivery when everything is still planned.
    /// </summary>
    public double AsOfDay => Present is { } present ? Days.Of(present) : FirstDeliveryDay;

    /// <summary><see cref="AsOfDay"/> as a time.</summary>
    internal DateTime? Present => OpenDay?.End ?? AsOf;

    /// <summary>Whether the components are so many that one record must not cost work on them all.</summary>
    internal bool IsCatalogue => Components.Count > MostComponentsOutsideCatalogue;

    internal OpenDay? OpenDay { get; }

    internal FleetClock Clock { get; }

    internal IReadOnlyList<FeedRecord> Feeds { get; }

    internal IReadOnlyList<CoverRecord> Covers { get; }

    /// <summary>The counters whose feed has frozen. <see cref="Vehicles"/> run on as they did before.</summary>
    internal IReadOnlyList<FrozenCounter> Frozen { get; }

    internal Supersession Supersession { get; }

    /// <summary>The fleet's findings on unused claims, by the component that each claim names.</summary>
    internal ILookup<string?, Finding> UnusedClaims =>
        Shared.Of(() => _findings.ToLookup(finding => finding.UnusedClaimFor));

    internal IssueLedger Issues { get; }

    internal int VehiclesInService =>
        _vehiclesInService ??= Vehicles
            .Where(vehicle => vehicle.InServiceDay <= AsOfDay && vehicle.RetiredDay > AsOfDay)
            .Sum(vehicle => vehicle.Weight);

    /// <summary>
    /// What is worked out once from <see cref="Vehicles"/> and the other records, and shared by all components. The
    /// next snapshot may take it over.
    /// </summary>
    internal Memo Shared { get; private set; } = new();

    /// <summary>The same for what takes a part's history, which a vehicle outside the sample may change.</summary>
    internal Memo OfHistories { get; private set; } = new();

    internal EventIndex Events => Shared.Of(() => new EventIndex(Vehicles));

    /// <summary>The attributes with few enough values to group the vehicles by.</summary>
    internal IReadOnlyList<string> CohortAttributes =>
        Basis.Shared.Of(nameof(CohortAttributes), () => FleetCohorts.Attributes(Basis.Vehicles));

    /// <summary>
    /// By vehicle, a number that it shares with those of the same attributes and date of build or delivery.
    /// </summary>
    internal int[] CohortKinds => Shared.Of(nameof(CohortKinds), () => FleetCohorts.Kinds(Vehicles, CohortAttributes));

    private double FirstDeliveryDay => Vehicles.Select(vehicle => vehicle.InServiceDay).DefaultIfEmpty().Min();

    /// <summary>From records as they were sent, with their duplicates, revisions and retractions.</summary>
    public static FleetSnapshot Of(
        IEnumerable<FieldRecord> records,
        DateTime now,
        HistoryOptions? options = null,
        DateTime? asOf = null
    )
    {
        options ??= new HistoryOptions();
        var conflicts = new List<Finding>();
        var inForce = RecordVersion.InForce(records, conflicts);

        var histories = inForce
            .OfType<VehicleBoundRecord>()
            .GroupBy(record => record.Vehicle)
            .Select(group => new VehicleHistory(group.Key, KeptRecords.Of(group, now), now, options));
        var others = inForce.Where(record => record is not VehicleBoundRecord);
        var findings = conflicts.OrderBy(finding => finding.Record, StringComparer.Ordinal);
        return new FleetSnapshot(histories, others, now, options, findings, asOf);
    }

    /// <summary>
    /// Takes over all that was worked out from the snapshot before it, if only readings of the open day have come
    /// since. Call it before anyone reads this one.
    /// </summary>
    public void CarryOnFrom(FleetSnapshot earlier)
    {
        static bool IsAlike(FleetVehicle one, FleetVehicle other) =>
            one.Weight == other.Weight
            && one.InServiceDay == other.InServiceDay
            && one.RetiredDay == other.RetiredDay
            && one.History.IsLike(other.History);

        var isSameTime =
            OpenDay is not null && OpenDay == earlier.OpenDay && earlier._now <= _now && !(earlier.ValidUntil <= _now);
        var isAlike =
            isSameTime
            && Options == earlier.Options
            && _others.SequenceEqual(earlier._others, ReferenceEqualityComparer.Instance)
            && _findings.SequenceEqual(earlier._findings)
            && IsSampled == earlier.IsSampled
            && Witnessed.Vehicles.Count == earlier.Witnessed.Vehicles.Count
            && Witnessed.Vehicles.Zip(earlier.Witnessed.Vehicles, IsAlike).All(alike => alike);
        Shared = isAlike ? earlier.Shared : Shared;
    }

    /// <summary>The date of a component's results. On an open day only its own records move it.</summary>
    public DateTime? AsOfFor(string component)
    {
        if (OpenDay is null || !Components.TryGetValue(component, out var declaration))
        {
            return OpenDay?.Start ?? AsOf;
        }

        var family = new PartFamily(this, declaration);
        var newestEvent = Math.Max(For(declaration).Events.NewestDayAbout(family), Days.Of(OpenDay.Start));
        return family
            .Numbers.SelectMany(number => _byComponent[number])
            .Select(FleetClock.TimeOf)
            .Append(Days.ToTime(newestEvent))
            .Where(time => time <= _now && time <= OpenDay.End)
            .Max();
    }

    /// <summary>The part number that is stocked in place of this one; null if nothing replaces it.</summary>
    public string? SuccessorOf(string component) =>
        Supersession.IsSuperseded(component) ? Supersession.Newest(component) : null;

    /// <summary>The component's <c>coverage</c> as it was declared, and after each update to it, with its day.</summary>
    internal IEnumerable<(double Since, WarrantyCoverage? Limits)> CoverageChanges(ComponentRecord component)
    {
        var updates = RecordsOf<ComponentUpdateRecord>(component.Component)
            .Where(update => update.At <= _now && update.Set.TryGetProperty("coverage", out _))
            .ToList();
        if (updates.Count == 0)
        {
            return [(double.NegativeInfinity, component.Coverage)];
        }

        var declared = _declarations[component.Component];
        var changes = updates
            .Select(update => update.At)
            .Order()
            .Select(at => (Days.Of(at), Updates.Apply(declared, updates, at, []).Coverage));
        return [(double.NegativeInfinity, declared.Coverage), .. changes];
    }

    /// <summary>A component's records of one type that belong to no vehicle, in order of their ids.</summary>
    internal IEnumerable<T> RecordsOf<T>(string component) => _byComponent[component].OfType<T>();

    /// <summary>Built once for each scale, and shared by the components on it.</summary>
    internal FleetCounter Counter(string name) =>
        Shared.Of(name, () => new FleetCounter(name, this, checkpointDay: null, IsBasis ? null : Basis.Counter(name)));

    /// <summary>The declaration that holds for each name, in order of the names.</summary>
    private Dictionary<string, T> Declarations<T>(List<FieldRecord> records, string noun, Func<T, string> nameOf)
        where T : FieldRecord
    {
        var byName = records.OfType<T>().GroupBy(nameOf).OrderBy(group => group.Key, StringComparer.Ordinal);
        var declarations = new Dictionary<string, T>();
        foreach (var rivals in byName)
        {
            declarations[rivals.Key] = RecordVersion.Declaration(rivals, $"{noun} '{rivals.Key}'", _findings)!;
        }

        return declarations;
    }

    /// <summary>A number that another replaces needs no declaration of its own.</summary>
    private bool IsKnown(string component) => Components.ContainsKey(component) || Supersession.IsSuperseded(component);

    private IEnumerable<FieldRecord> UndeclaredEventsOf(VehicleHistory history) => history.Events.About(IsUndeclared);

    private bool IsUndeclared(Subject subject) => !subject.IsCode && !IsKnown(subject.Name);

    private IEnumerable<Finding> AwaitingComponents(IEnumerable<FieldRecord> records)
    {
        foreach (var record in records)
        {
            if (record.NamedComponent() is { } component && !IsKnown(component))
            {
                yield return Finding.On(
                    record,
                    FindingKind.Waiting,
                    $"waiting for component '{component}' to be declared"
                );
            }
        }
    }
}
