using System.Collections.Concurrent;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Issues;
using ReliabilityPipeline.Fleet.Pooling;
using ReliabilityPipeline.Fleet.Priors;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>The whole fleet as one set of records describes it. Immutable, and shared by all components.</summary>
public sealed class FleetSnapshot
{
    /// <summary>Component histories are large, so only the latest few are kept.</summary>
    private const int HistoriesKept = 3;

    /// <summary>
    /// A smaller catalogue is selected afresh whenever its lifetimes change, as that takes only seconds.
    /// </summary>
    private const int MaxComponentsWithoutCheckpoints = 12;

    private readonly ILookup<string, ComponentBoundRecord> _byComponent;
    private readonly ConcurrentDictionary<string, Lazy<FleetCounter>> _counters = new();
    private readonly ConcurrentDictionary<string, Lazy<FleetUsage>> _usage = new();
    private readonly ConcurrentQueue<ComponentHistory> _histories = new();
    private readonly ConcurrentDictionary<(string Scale, double? Day), Lazy<FleetView>> _views = new();
    private readonly Lazy<InputDigests> _inputs;
    private readonly Lazy<EventIndex> _events;
    private readonly Lazy<IReadOnlyList<string>> _cohortAttributes;
    private readonly Lazy<int[]> _cohortKinds;
    private readonly Lazy<UsageProfiles> _profiles;
    private readonly Lazy<CataloguePriors> _priors;
    private readonly Lazy<IssuePriors> _issuePriors;
    private readonly List<Finding> _findings;
    private int? _vehiclesInService;

    /// <param name="others">The records in force that belong to no vehicle.</param>
    /// <param name="asOf">Overrides the time taken from the data.</param>
    public FleetSnapshot(
        IEnumerable<VehicleHistory> histories,
        IEnumerable<FieldRecord> others,
        DateTime now,
        HistoryOptions options,
        IEnumerable<Finding>? findings = null,
        DateTime? asOf = null
    )
    {
        Options = options;
        _findings = [.. findings ?? []];

        var ordered = histories.OrderBy(history => history.Id, StringComparer.Ordinal).ToList();
        var declared = ordered.Where(history => history.Declaration is not null).ToList();
        var records = others.OrderBy(record => record.Id, StringComparer.Ordinal).ToList();

        _byComponent = records.OfType<ComponentBoundRecord>().ToLookup(record => record.Component);
        Components = Declarations<ComponentRecord>(records, "component", record => record.Component)
            .ToDictionary(pair => pair.Key, pair => Updates.Apply(pair.Value, _byComponent[pair.Key], now, _findings));
        Systems = Declarations<SystemRecord>(records, "system", record => record.System);
        Supersession = new Supersession(Components.Values, _findings);
        _findings.AddRange(ordered.SelectMany(history => history.Findings));
        Issues = new IssueLedger(records, Components, Supersession, now, _findings);

        var newestRecord = ordered.Select(history => history.NewestEvent).Append(Issues.ReachesTo).Max();
        ValidUntil = ordered
            .Select(history => history.ValidUntil)
            .Append(Issues.ValidUntil)
            .Append(Updates.NextDue(records, now))
            .Min();
        if ((asOf ?? newestRecord) is null)
        {
            // With no event at all, the newest delivery is all that is known of the present.
            var deliveries = declared.Select(DeliveryTime).ToList();
            newestRecord = deliveries.Where(time => time <= now).Max();
            ValidUntil = deliveries.Where(time => time > now).Append(ValidUntil).Min();
        }

        // Time passes when nothing fails, and a stock count shows that it has.
        var counts = records.OfType<StockRecord>().Where(count => IsKnown(count.Component));
        var countTimes = counts.Select(count => (DateTime?)count.At).ToList();
        AsOf = asOf ?? countTimes.Where(time => time <= now).Append(newestRecord).Max();
        NewestRecord = asOf ?? newestRecord ?? AsOf;
        ValidUntil = countTimes.Where(time => time > now).Append(ValidUntil).Min();

        Vehicles = ServiceDates.Assign(declared, _findings);
        ReportUndeclaredComponents(records, declared);
        _inputs = new Lazy<InputDigests>(() => new InputDigests(this));
        _events = new Lazy<EventIndex>(() => new EventIndex(Vehicles));
        _cohortAttributes = new Lazy<IReadOnlyList<string>>(() => FleetCohorts.Attributes(Vehicles));
        _cohortKinds = new Lazy<int[]>(() => FleetCohorts.Kinds(Vehicles, CohortAttributes));
        _priors = new Lazy<CataloguePriors>(LearnPriors);
        _issuePriors = new Lazy<IssuePriors>(() => new IssuePriors(this));
        _profiles = new Lazy<UsageProfiles>(() => UsageProfiles.Learn(Vehicles, options.UsageProfiles));
    }

    public HistoryOptions Options { get; }

    public IReadOnlyDictionary<string, ComponentRecord> Components { get; }

    public IReadOnlyDictionary<string, SystemRecord> Systems { get; }

    /// <summary>In order of their ids.</summary>
    public IReadOnlyList<FleetVehicle> Vehicles { get; }

    /// <summary>The newest trusted event, issue, stock count or <c>complete</c> record, never past the clock.</summary>
    public DateTime? AsOf { get; }

    /// <summary>When a record dated in the future starts to count.</summary>
    public DateTime? ValidUntil { get; }

    /// <summary>Findings that do not depend on the component.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>What the components' histories teach about each other.</summary>
    public CataloguePriors Priors => _priors.Value;

    public InputDigests Inputs => _inputs.Value;

    public UsageProfiles Profiles => _profiles.Value;

    /// <summary><see cref="AsOf"/>, or just before the first delivery when everything is still planned.</summary>
    public double AsOfDay => AsOf is { } asOf ? Days.Of(asOf) : FirstDeliveryDay;

    /// <summary>The same as <see cref="AsOfDay"/>, but for stock counts, which say nothing of the claims.</summary>
    internal double NewestRecordDay => NewestRecord is { } time ? Days.Of(time) : AsOfDay;

    internal Supersession Supersession { get; }

    /// <summary>The fleet's findings on unused claims, by the component that each claim names.</summary>
    internal ILookup<string?, Finding> UnusedClaims => field ??= _findings.ToLookup(finding => finding.UnusedClaimFor);

    internal IssueLedger Issues { get; }
    internal bool SelectsAtCheckpoints => Components.Count > MaxComponentsWithoutCheckpoints;

    internal int VehiclesInService =>
        _vehiclesInService ??= Vehicles.Count(vehicle =>
            vehicle.InServiceDay <= AsOfDay && vehicle.RetiredDay > AsOfDay
        );

    internal EventIndex Events => _events.Value;

    /// <summary>The attributes with few enough values to group the vehicles by.</summary>
    internal IReadOnlyList<string> CohortAttributes => _cohortAttributes.Value;

    /// <summary>
    /// By vehicle, a number that it shares with those of the same attributes and quarter of delivery.
    /// </summary>
    internal int[] CohortKinds => _cohortKinds.Value;

    private DateTime? NewestRecord { get; }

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
            .Select(group => new VehicleHistory(group.Key, group, now, options));
        var others = inForce.Where(record => record is not VehicleBoundRecord);
        var findings = conflicts.OrderBy(finding => finding.Record, StringComparer.Ordinal);
        return new FleetSnapshot(histories, others, now, options, findings, asOf);
    }

    /// <summary>With every vehicle played for itself. Null if the component is not declared.</summary>
    public ComponentHistory? History(string component)
    {
        var kept = _histories.FirstOrDefault(known => known.Component.Component == component);
        if (kept is not null)
        {
            return kept;
        }

        if (!Components.TryGetValue(component, out var declaration))
        {
            return null;
        }

        var history = new ComponentHistory(this, declaration);
        _histories.Enqueue(history);
        if (_histories.Count > HistoriesKept)
        {
            _histories.TryDequeue(out _);
        }

        return history;
    }

    /// <summary>
    /// The fleet's findings and those of one component, or of all. Imputations, which are many, come last. A
    /// component's history is derived only when the enumeration reaches it.
    /// </summary>
    public IEnumerable<Finding> AllFindings(string? component = null, CancellationToken cancellation = default)
    {
        var names = Components.Keys.Where(name => component is null || name == component);
        var imputations = new List<Finding>();
        foreach (var finding in Findings.Concat(names.SelectMany(FindingsOf)).Distinct())
        {
            if (finding.Kind == FindingKind.Imputed)
            {
                imputations.Add(finding);
            }
            else
            {
                yield return finding;
            }
        }

        foreach (var imputation in imputations)
        {
            yield return imputation;
        }

        IEnumerable<Finding> FindingsOf(string name)
        {
            cancellation.ThrowIfCancellationRequested();
            return History(name)!.Findings;
        }
    }

    /// <summary>What the catalogue's issues say of this part; null if it is not forecast from issues.</summary>
    public IssuePrior? IssuePriorFor(string component) =>
        Issues.ByPart.Count == 0 ? null : _issuePriors.Value.For(component);

    /// <summary>The part number that is stocked in place of this one; null if nothing replaces it.</summary>
    public string? SuccessorOf(string component) =>
        Supersession.IsSuperseded(component) ? Supersession.Newest(component) : null;

    /// <summary>A component's records of one type that belong to no vehicle, in order of their ids.</summary>
    internal IEnumerable<T> RecordsOf<T>(string component) => _byComponent[component].OfType<T>();

    /// <summary>Built once for each scale, and shared by the components on it.</summary>
    internal FleetCounter Counter(string name) =>
        _counters.GetOrAdd(name, _ => new Lazy<FleetCounter>(() => new FleetCounter(name, this))).Value;

    /// <summary>The history that forecasts start from; null if the component is not declared.</summary>
    public ComponentHistory? PooledHistory(string component) =>
        Components.TryGetValue(component, out var declaration) ? ComponentHistory.Pooled(this, declaration) : null;

    /// <summary>
    /// Built once for each scale and checkpoint (null for today), and shared by the components on it.
    /// </summary>
    internal FleetView View(string scale, double? checkpointDay) =>
        _views
            .GetOrAdd((scale, checkpointDay), _ => new Lazy<FleetView>(() => new FleetView(this, scale, checkpointDay)))
            .Value;

    /// <summary>Learnt once for each scale, and shared by the components on it.</summary>
    internal FleetUsage Usage(FleetCounter counter) =>
        _usage.GetOrAdd(counter.Name, _ => new Lazy<FleetUsage>(() => FleetUsage.Learn(this, counter))).Value;

    private CataloguePriors LearnPriors()
    {
        var evidence = Components.Values.Select(component =>
            PartEvidence.Of(ComponentHistory.ForSelectionOf(this, component))
        );
        return CataloguePriors.Learn([.. evidence.OfType<PartEvidence>()]);
    }

    private static DateTime? DeliveryTime(VehicleHistory declared) =>
        declared.Declaration!.InServiceAt ?? declared.Declaration.BuiltAt;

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

    private void ReportUndeclaredComponents(List<FieldRecord> records, List<VehicleHistory> declared)
    {
        Func<Subject, bool> isUndeclared = subject => !subject.IsCode && !IsKnown(subject.Name);
        var events = declared.SelectMany(history => history.Events.About(isUndeclared));
        foreach (var record in records.Concat(events))
        {
            if (record.NamedComponent() is { } component && !IsKnown(component))
            {
                var message = $"waiting for component '{component}' to be declared";
                _findings.Add(Finding.On(record, FindingKind.Waiting, message));
            }
        }
    }
}
