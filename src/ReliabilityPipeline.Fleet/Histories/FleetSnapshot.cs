using System.Collections.Concurrent;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>A declared vehicle, with its day of entry into service known or imputed.</summary>
public sealed record FleetVehicle(VehicleHistory History, double InServiceDay)
{
    public VehicleRecord Record => History.Declaration!;

    /// <summary>Infinite while no retirement is planned.</summary>
    public double RetiredDay => Record.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity;
}

/// <summary>The whole fleet as one set of records describes it. Immutable, and shared by all components.</summary>
public sealed class FleetSnapshot
{
    private const int HistoriesKept = 3;
    private readonly ILookup<string, ComponentBoundRecord> _byComponent;
    private readonly ConcurrentDictionary<string, Lazy<FleetCounter>> _counters = new();
    private readonly ConcurrentDictionary<string, Lazy<FleetUsage>> _usage = new();
    private readonly ConcurrentQueue<ComponentHistory> _histories = new();
    private readonly Lazy<UsageProfiles> _profiles;
    private readonly List<Finding> _findings;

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
        (Options, _findings) = (options, [.. findings ?? []]);
        var ordered = histories.OrderBy(history => history.Id, StringComparer.Ordinal).ToList();
        var records = others.OrderBy(record => record.Id, StringComparer.Ordinal).ToList();
        _byComponent = records.OfType<ComponentBoundRecord>().ToLookup(record => record.Component);
        Components = records
            .OfType<ComponentRecord>()
            .GroupBy(record => record.Component)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .ToDictionary(
                group => group.Key,
                group => RecordVersion.Declaration(group, $"component '{group.Key}'", _findings)!
            );
        Systems = records
            .OfType<SystemRecord>()
            .GroupBy(record => record.System)
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .ToDictionary(
                group => group.Key,
                group => RecordVersion.Declaration(group, $"system '{group.Key}'", _findings)!
            );
        _findings.AddRange(ordered.SelectMany(history => history.Findings));
        AsOf = asOf ?? ordered.Max(history => history.NewestEvent);
        ValidUntil = ordered.Min(history => history.ValidUntil);
        var declared = ordered.Where(history => history.Declaration is not null).ToList();
        if (AsOf is null)
        {
            // With no event at all, the newest delivery is all that is known of the present.
            var deliveries = declared
                .Select(history => history.Declaration!.InServiceAt ?? history.Declaration.BuiltAt)
                .ToLookup(time => time <= now);
            (AsOf, ValidUntil) = (deliveries[true].Max(), deliveries[false].Append(ValidUntil).Min());
        }

        Vehicles = WithServiceDates(declared);
        _findings.AddRange(Unclaimed(records, declared));
        _profiles = new Lazy<UsageProfiles>(() => UsageProfiles.Learn(Vehicles, options.UsageProfiles));
    }

    public HistoryOptions Options { get; }

    public IReadOnlyDictionary<string, ComponentRecord> Components { get; }

    public IReadOnlyDictionary<string, SystemRecord> Systems { get; }

    /// <summary>In order of their ids.</summary>
    public IReadOnlyList<FleetVehicle> Vehicles { get; }

    /// <summary>The newest trusted event time, never past the clock.</summary>
    public DateTime? AsOf { get; }

    /// <summary>When a record dated in the future starts to count.</summary>
    public DateTime? ValidUntil { get; }

    /// <summary>Findings that do not depend on the component.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    public UsageProfiles Profiles => _profiles.Value;

    /// <summary><see cref="AsOf"/>, or just before the first delivery when everything is still planned.</summary>
    public double AsOfDay =>
        AsOf is { } asOf ? Days.Of(asOf) : Vehicles.Select(vehicle => vehicle.InServiceDay).DefaultIfEmpty().Min();

    /// <summary>From records as they were sent, with their duplicates, revisions and retractions.</summary>
    public static FleetSnapshot Of(
        IEnumerable<FieldRecord> records,
        DateTime now,
        HistoryOptions? options = null,
        DateTime? asOf = null
    )
    {
        options ??= new HistoryOptions();
        var findings = new List<Finding>();
        var inForce = RecordVersion.InForce(records, findings);
        var histories = inForce
            .OfType<VehicleBoundRecord>()
            .GroupBy(record => record.Vehicle)
            .Select(group => new VehicleHistory(group.Key, group, now, options));
        return new FleetSnapshot(
            histories,
            inForce.Where(record => record is not VehicleBoundRecord),
            now,
            options,
            findings.OrderBy(finding => finding.Record, StringComparer.Ordinal),
            asOf
        );
    }

    /// <summary>Null if the component is not declared. Histories are large, so only the latest few are kept.</summary>
    public ComponentHistory? History(string component)
    {
        if (_histories.FirstOrDefault(known => known.Component.Component == component) is { } history)
        {
            return history;
        }

        if (!Components.TryGetValue(component, out var declaration))
        {
            return null;
        }

        _histories.Enqueue(history = new ComponentHistory(this, declaration));
        if (_histories.Count > HistoriesKept)
        {
            _histories.TryDequeue(out _);
        }

        return history;
    }

    /// <summary>The fleet's findings and those of one component, or of all; imputations, which are many, come last.</summary>
    public IEnumerable<Finding> AllFindings(string? component = null) =>
        Findings
            .Concat(
                Components
                    .Keys.Where(name => component is null || name == component)
                    .SelectMany(name => History(name)!.Findings)
            )
            .Distinct()
            .OrderBy(finding => finding.Kind == FindingKind.Imputed);

    public IEnumerable<T> RecordsOf<T>(string component) => _byComponent[component].OfType<T>();

    internal FleetCounter Counter(string name) =>
        _counters.GetOrAdd(name, _ => new Lazy<FleetCounter>(() => new FleetCounter(name, this))).Value;

    internal FleetUsage Usage(FleetCounter counter) =>
        _usage.GetOrAdd(counter.Name, _ => new Lazy<FleetUsage>(() => FleetUsage.Learn(this, counter))).Value;

    /// <summary>A vehicle known only by its build date gets a wait from the fleet's own distribution of waits.</summary>
    private List<FleetVehicle> WithServiceDates(List<VehicleHistory> declared)
    {
        double[] waits =
        [
            .. declared
                .Select(history => (history.Declaration!.InServiceAt - history.Declaration.BuiltAt)?.TotalDays)
                .OfType<double>()
                .Order(),
        ];
        var shares = new EvenSequence(Math.Sqrt(2));
        return
        [
            .. declared.Select(history =>
            {
                var record = history.Declaration!;
                if (record.InServiceAt is { } known)
                {
                    return new FleetVehicle(history, Days.Of(known));
                }
                var latest =
                    Math.Min(
                        history.FirstEventDay,
                        record.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity
                    ) - Days.Of(record.BuiltAt!.Value);
                var found = Array.BinarySearch(waits, latest);
                var possible = new ArraySegment<double>(waits, 0, found < 0 ? ~found : found);
                var day =
                    Days.Of(record.BuiltAt.Value) + (possible.Count > 0 ? Tails.Quantile(possible, shares.Next()) : 0);
                _findings.Add(
                    Finding.On(
                        record,
                        FindingKind.Imputed,
                        $"vehicle '{history.Id}' has no in-service date; {Days.Text(day)} is imputed from its build date"
                    )
                );
                return new FleetVehicle(history, day);
            }),
        ];
    }

    private IEnumerable<Finding> Unclaimed(List<FieldRecord> records, List<VehicleHistory> declared) =>
        records
            .Concat(
                declared.SelectMany(history =>
                    history.Events.About(subject => !subject.IsCode && !Components.ContainsKey(subject.Name))
                )
            )
            .Where(record => record.NamedComponent() is { } component && !Components.ContainsKey(component))
            .Select(record =>
                Finding.On(
                    record,
                    FindingKind.Waiting,
                    $"waiting for component '{record.NamedComponent()}' to be declared"
                )
            );
}
