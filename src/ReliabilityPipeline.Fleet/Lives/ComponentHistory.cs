using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Pooling;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>What the fleet's records mean for one component: its lifetimes, and the parts now in service.</summary>
/// <remarks>
/// A fleet and a component enter, and lives, removals and fitted parts leave. Every life has a positive length and lies
/// where its failure would have been recorded. The lives of one place on a vehicle never overlap. A removal counts as
/// demand whether or not it ends such a life.
/// </remarks>
public sealed class ComponentHistory
{
    /// <summary>
    /// A checkpoint has the later failures but not the later readings, so its vehicles must run on to match. One that
    /// has been silent for longer than this is taken as lost from view.
    /// </summary>
    private const double CheckpointGraceDays = Days.PerYear;

    private readonly HistorySource _source;
    private readonly double _graceDays;

    /// <summary>Whether some vehicle's watch ends for lack of readings, so that more grace would change the lives.</summary>
    private bool _isCutByReadings;

    /// <summary>The vehicles and whole days of the removals that are taken never to have happened.</summary>
    private readonly HashSet<(int Vehicle, double Day)>? _leftOut;

    private readonly List<Finding> _findings;
    private readonly List<PartLife> _lives;
    private readonly List<PartRemoval> _removals = [];
    private readonly List<FittedParts> _fitted;
    private readonly List<MeasuredPart> _measured = [];

    /// <summary>Plays every vehicle for itself, which lists each life and finding exactly.</summary>
    public ComponentHistory(FleetSnapshot fleet, ComponentRecord component)
        : this(HistorySource.Exact(fleet, component), graceDays: 0) { }

    /// <param name="graceDays">
    /// How long past its last reading a vehicle still counts as watched, at its usual rate.
    /// </param>
    private ComponentHistory(HistorySource source, double graceDays, HashSet<(int Vehicle, double Day)>? leftOut = null)
    {
        _source = source;
        _graceDays = graceDays;
        _leftOut = leftOut;
        _findings = [.. source.Events.Findings];
        _lives = new List<PartLife>(source.StandIns.Count + source.Events.Removals.Count());
        _fitted = new List<FittedParts>(source.StandIns.Count);

        PlayVehicles(Coverage.OutlastsReadings ? double.PositiveInfinity : graceDays);

        // The newest number answers for the demand of all, and an older one only for the lives of its own parts.
        if (Fleet.Supersession.IsSuperseded(Component.Component))
        {
            _lives.RemoveAll(life => life.Origin.Number != Component.Component);
            _removals.Clear();
        }
    }

    public FleetSnapshot Fleet => _source.Fleet;

    public ComponentRecord Component => _source.Component;

    /// <summary>The time up to which it reaches: the component's own, unless it rests on a checkpoint.</summary>
    public DateTime? AsOf
    {
        get
        {
            var own = Fleet.AsOfFor(Component.Component);
            return _source.View.IsCheckpoint && Days.ToTime(AsOfDay) < own ? Days.ToTime(AsOfDay) : own;
        }
    }

    /// <summary>The lives derived from vehicles' records, and those sent as lifetime records.</summary>
    public LifeData Lifetimes => field ??= CollectLifetimes();

    /// <summary>
    /// Findings for this component alone; the fleet has its own. Pooled vehicles have only their stand-ins'.
    /// </summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>Vehicles in service with no reading of their own.</summary>
    public int ImputedVehicles { get; private set; }

    /// <summary>Vehicles in service or planned that carry the component.</summary>
    public int Vehicles { get; private set; }

    /// <summary>
    /// The history on which the life model is selected. In a large catalogue that has all the component's own records
    /// and the fleet as of its checkpoint, so that a claim redoes the selection and readings do not.
    /// </summary>
    public ComponentHistory ForSelection =>
        field ??= (_leftOut is null ? SelectionHistory(Fleet, Component) : null) ?? this;

    /// <summary>Of all that a selection depends on, but for the settings.</summary>
    public long DigestOfFit
    {
        get
        {
            var digest = new Digest().Add(Component.Scale).Add(Component.MaxLife ?? 0).Add(Component.Gamma ?? 0);
            digest.Add(Prior?.MeanLife ?? 0).Add(Prior?.Weight ?? 0);
            foreach (var row in Lifetimes.Rows)
            {
                digest.AddAll([row.Lower, row.Upper, row.Entry, row.Count]).Add(row.Mode);
            }

            return digest.Value;
        }
    }

    /// <inheritdoc cref="SourceDigest"/>
    public long DigestOfSource => SourceDigest.Of(_source);

    public bool IsRepairedMinimally => Component.Repair == RepairEffect.Minimal;

    /// <summary>Whether some failure does not say which of a vehicle's several parts it befell.</summary>
    internal bool HasUnplacedFailures =>
        Component.PerVehicle > 1
        && _source.Events.Removals.Any(removal => removal is { IsFailure: true, Position: null });

    /// <summary>What is worked out from the history once, for all who read it.</summary>
    internal Memo Shared { get; } = new();

    internal double AsOfDay => _source.AsOfDay;

    internal PartCoverage Coverage => _source.Coverage;

    /// <summary>The last day on which its failures are on record.</summary>
    internal double RecordedUntil => Math.Min(AsOfDay, Coverage.Failures.End.Day);

    internal FleetCounter Counter => _source.View.Counter;

    internal ReportingDelay? Delay => _source.Delay;

    internal LifePrior? Prior => Component.Prior is { } prior ? new LifePrior(prior.MeanLife, prior.Weight) : null;

    internal PartFamily Family => _source.Family;

    /// <summary>The vehicles that were played, in the fleet's order.</summary>
    internal IReadOnlyList<StandIn> StandIns => _source.StandIns;

    /// <summary>Changes when anything about the vehicles behind it does.</summary>
    internal long DigestOfVehicles => _source.View.Digest;

    /// <summary>Every part taken out, whether or not it counts in the fit.</summary>
    internal IReadOnlyList<PartRemoval> Removals => _removals;

    /// <summary>The day of each spare that was needed where the records are complete.</summary>
    internal IEnumerable<double> SpareDays =>
        _removals.Where(removal => removal is { IsOnRecord: true, TakesSpare: true }).Select(removal => removal.Day);

    /// <summary>Codes still set that may yet take a spare, apart from the parts that are known to await one.</summary>
    internal IReadOnlyList<OpenCode> OpenCodes => _source.Events.OpenCodes;

    internal IReadOnlyList<PartLife> Lives => _lives;

    internal IReadOnlyList<MeasuredPart> Measured => _measured;

    internal IReadOnlyList<FittedParts> Fitted => _fitted;

    /// <summary>
    /// The history that forecasts start from, which costs the component's own records and not the fleet.
    /// </summary>
    /// <param name="playedAlone">A vehicle to keep out of the pools, by its index in the fleet for the component.</param>
    public static ComponentHistory Pooled(FleetSnapshot fleet, ComponentRecord component, int? playedAlone = null) =>
        new(HistorySource.Pooled(fleet, component, playedAlone), graceDays: 0);

    /// <summary>The same as <see cref="ForSelection"/> of a pooled history, without the cost of that history.</summary>
    public static ComponentHistory ForSelectionOf(FleetSnapshot fleet, ComponentRecord component)
    {
        var ofPart = fleet.For(component);
        return SelectionHistory(ofPart, component) ?? Pooled(ofPart, component);
    }

    /// <summary>The settings with this component's prior and maximum life, and a seed of its own.</summary>
    public SelectionOptions Adapt(SelectionOptions options)
    {
        var ownRandom = new SeededRandom(options.Seed).Fork(Component.Component);
        var candidates = options.Candidates;

        // A part that is only ever repaired would fail without end as it neared a maximum life.
        if (Component.MaxLife is { } maxLife && !IsRepairedMinimally)
        {
            candidates = [.. candidates, Families.Kumaraswamy(maxLife, Component.Gamma)];
        }

        return options with
        {
            Seed = (long)(ownRandom.NextDouble() * long.MaxValue),
            Candidates = candidates,
            Prior = Prior,
        };
    }

    /// <summary>The index of a played vehicle among the <see cref="StandIns"/>.</summary>
    internal int PlaceOf(int vehicle) => _source.Places[vehicle];

    internal Odometer OdometerOf(int vehicle) => _source.OdometerOf(vehicle);

    internal WatchWindow WindowOn(int vehicle) => Coverage.On(vehicle, _source.OdometerOf(vehicle));

    /// <summary>The same records, with each vehicle watched for so long past its last reading.</summary>
    internal ComponentHistory WithGrace(double days) =>
        days >= _graceDays && !_isCutByReadings ? this : new(_source, days, _leftOut);

    /// <summary>The same vehicles, had the repairs that ended these lives not been needed.</summary>
    internal ComponentHistory Without(IEnumerable<PartLife> failed) =>
        new(
            _source,
            _graceDays,
            [.. _leftOut ?? [], .. failed.Select(life => (life.Vehicle, Math.Floor(life.To.Day)))]
        );

    /// <summary>The parts now on any vehicle, whether or not it is among those played.</summary>
    internal FittedParts PartsOn(FleetVehicle vehicle, Odometer odometer)
    {
        var removals = new Episodes(Fleet.Options.MatchWindowDays, findings: []).Resolve(
            vehicle.History.Events.About(Family.Concerns)
        );
        var replaced = removals.Where(removal =>
            removal is { TakesSpare: true, Renewal: not null } && Days.Of(removal.First.At) <= AsOfDay
        );
        var always = new WatchWindow(
            odometer.MomentAt(vehicle.InServiceDay),
            new Moment(double.PositiveInfinity, double.PositiveInfinity),
            Coverage.Failures
        );
        var parts = new VehicleParts(
            new StandIn(0, 1),
            vehicle,
            Component,
            _source.Events.Origins,
            odometer,
            always,
            findings: []
        );
        return parts.Play([.. replaced], measurements: [], AsOfDay, AsOfDay, graceDays: 0, lives: []);
    }

    /// <summary>The claim for the failure that ended a life; null if only a fault code tells of it.</summary>
    internal WarrantyRecord? ClaimOf(PartLife failed) =>
        _source
            .Events.On(failed.Vehicle)
            .Removals.FirstOrDefault(removal => removal.IsFailure && Days.Of(removal.First.At) == failed.To.Day)
            ?.Claim;

    /// <summary>As it stood at the component's checkpoint; this one where that would leave out too much.</summary>
    internal ComponentHistory AtCheckpoint() =>
        HistorySource.AtCheckpoint(Fleet, Component, reachesOwnRecords: false) is { } source
            ? new(source, CheckpointGraceDays)
            : this;

    /// <summary>The vehicle's usage on a day, held within the stretch over which the part was watched.</summary>
    internal double UsageAt(PartLife life, double day) =>
        Math.Clamp(_source.OdometerOf(life.Vehicle).At(day), life.From.Usage, life.To.Usage);

    private static ComponentHistory? SelectionHistory(FleetSnapshot fleet, ComponentRecord component)
    {
        var source = fleet.IsCatalogue ? HistorySource.AtCheckpoint(fleet, component, reachesOwnRecords: true) : null;
        return source is null ? null : new ComponentHistory(source, CheckpointGraceDays);
    }

    /// <summary>Collects the lives, the measured parts and the fitted parts of every vehicle.</summary>
    private void PlayVehicles(double graceDays)
    {
        var delayShares = new EvenSequence(Math.Sqrt(3));
        var lateAges = AgesAtLateStart.Of(_source);

        foreach (var standIn in StandIns)
        {
            var vehicle = Fleet.Vehicles[standIn.Vehicle];
            if (vehicle.InServiceDay <= AsOfDay && Counter.FindingOn(standIn.Vehicle) is { } imputation)
            {
                _findings.Add(imputation);
                ImputedVehicles += standIn.Count;
            }

            // Ending each vehicle's watch one delay early weighs exposure by the chance that its claims have arrived.
            var delayDays = Delay?.Quantile(delayShares.Next()) ?? 0;
            var completeUntil = RecordedUntil - delayDays;

            var (removals, measurements) = _source.Events.On(standIn.Vehicle);
            if (_leftOut is not null)
            {
                removals =
                [
                    .. removals.Where(removal =>
                        !_leftOut.Contains((standIn.Vehicle, Math.Floor(Days.Of(removal.First.At))))
                    ),
                ];
            }

            var parts = new VehicleParts(
                standIn,
                vehicle,
                Component,
                _source.Events.Origins,
                _source.OdometerOf(standIn.Vehicle),
                WindowOn(standIn.Vehicle),
                _findings
            );
            if (lateAges is not null)
            {
                parts.StartFrom(lateAges);
            }

            var fitted = parts.Play(removals, measurements, AsOfDay, completeUntil, graceDays, _lives);

            _isCutByReadings |= parts.IsCutByReadings;
            _removals.AddRange(parts.Removals);
            _measured.AddRange(parts.Measured);
            if (vehicle.RetiredDay > AsOfDay)
            {
                _fitted.Add(fitted);
                Vehicles += fitted.Count;
            }
        }
    }

    private LifeData CollectLifetimes()
    {
        var derived = _lives.Select(life => life.ToLifetime());
        var sent = Fleet.RecordsOf<LifetimeRecord>(Component.Component).Select(LifetimeRecords.ToLifetime);
        return new LifeData(derived.Concat(sent)).Canonical();
    }
}
