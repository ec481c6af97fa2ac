using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>What the fleet's records mean for one component: its lifetimes, and the parts now in service.</summary>
public sealed class ComponentHistory
{
    private readonly List<Finding> _findings = [];
    private readonly List<PartLife> _lives = [];
    private readonly List<PartRemoval> _removals = [];
    private readonly List<FittedParts> _fitted = [];
    private readonly List<MeasuredPart> _measured = [];

    /// <param name="graceDays">
    /// How long past its last reading a vehicle still counts as watched, at its usual rate.
    /// </param>
    public ComponentHistory(FleetSnapshot fleet, ComponentRecord component, double graceDays = 0)
    {
        Fleet = fleet;
        Component = component;
        Counter = fleet.Counter(component.Scale);

        Family = new PartFamily(fleet, component);

        var asOf = fleet.AsOfDay;
        var events = new ComponentEvents(fleet, component, Family, _findings);
        OpenCodes = events.OpenCodes;
        Delay = fleet.Options.CorrectsReportingDelay ? ReportingDelay.Estimate([.. events.Removals], asOf) : null;
        PlayVehicles(events, asOf, graceDays);

        // The newest number answers for the demand of all, and an older one only for the lives of its own parts.
        if (fleet.Supersession.IsSuperseded(component.Component))
        {
            _lives.RemoveAll(life => life.Origin.Number != component.Component);
            _removals.Clear();
        }
    }

    public FleetSnapshot Fleet { get; }

    public ComponentRecord Component { get; }

    /// <summary>The lives derived from vehicles' records, and those sent as lifetime records.</summary>
    public LifeData Lifetimes => field ??= CollectLifetimes();

    /// <summary>Findings for this component alone; the fleet has its own.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>Vehicles in service with no reading of their own.</summary>
    public int ImputedVehicles { get; private set; }

    /// <summary>Vehicles in service or planned that carry the component.</summary>
    public int Vehicles => _fitted.Count;

    internal FleetCounter Counter { get; }

    internal ReportingDelay? Delay { get; }

    internal LifePrior? Prior => Component.Prior is { } prior ? new LifePrior(prior.MeanLife, prior.Weight) : null;

    /// <summary>The same records as the stores see them.</summary>
    internal DemandHistory Demand => field ??= new DemandHistory(this);

    internal PartFamily Family { get; }

    /// <summary>Every part taken out, whether or not it counts in the fit.</summary>
    internal IReadOnlyList<PartRemoval> Removals => _removals;

    /// <summary>The day of each spare that was needed where the records are complete.</summary>
    internal IEnumerable<double> SpareDays =>
        _removals.Where(removal => removal is { IsWatched: true, TakesSpare: true }).Select(removal => removal.Day);

    /// <summary>Codes still set that may yet take a spare, apart from the parts that are known to await one.</summary>
    internal IReadOnlyList<OpenCode> OpenCodes { get; }

    internal IReadOnlyList<PartLife> Lives => _lives;

    internal IReadOnlyList<MeasuredPart> Measured => _measured;

    internal IReadOnlyList<FittedParts> Fitted => _fitted;

    public static Lifetime ToLifetime(LifetimeRecord record)
    {
        if (record.Time is not { } time)
        {
            var lower = record.Lower ?? 0;
            var upper = record.Upper ?? double.PositiveInfinity;
            return new Lifetime(lower, upper, record.Entry, record.Count, record.Mode);
        }

        var isSurvivor = record.Event is 0;
        return isSurvivor
            ? new Lifetime(time, double.PositiveInfinity, record.Entry, record.Count, null)
            : new Lifetime(time, time, record.Entry, record.Count, record.Mode);
    }

    /// <summary>The settings with this component's prior and maximum life, and a seed of its own.</summary>
    public SelectionOptions Adapt(SelectionOptions options)
    {
        var ownRandom = new SeededRandom(options.Seed).Fork(Component.Component);
        var candidates = options.Candidates;
        if (Component.MaxLife is { } maxLife)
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

    /// <summary>The vehicle's usage on a day, held within the stretch over which the part was watched.</summary>
    internal double UsageAt(in PartLife life, double day) =>
        Math.Clamp(Counter[life.Vehicle].At(day), life.From.Usage, life.To.Usage);

    /// <summary>Collects the lives, the measured parts and the fitted parts of every vehicle.</summary>
    private void PlayVehicles(ComponentEvents events, double asOf, double graceDays)
    {
        var delayShares = new EvenSequence(Math.Sqrt(3));
        for (var index = 0; index < Fleet.Vehicles.Count; index++)
        {
            var vehicle = Fleet.Vehicles[index];
            if (!Family.IsCarriedBy(vehicle))
            {
                continue;
            }

            if (vehicle.InServiceDay <= asOf && Counter.FindingOn(index) is { } imputation)
            {
                _findings.Add(imputation);
                ImputedVehicles++;
            }

            // Ending each vehicle's watch one delay early weighs exposure by the chance that its claims have arrived.
            var delayDays = Delay?.Quantile(delayShares.Next()) ?? 0;
            var completeUntil = asOf - delayDays;

            var (removals, measurements) = events.On(index);
            var parts = new VehicleParts(index, vehicle, Component, Family, Counter[index], _findings);
            var fitted = parts.Play(removals, measurements, asOf, completeUntil, graceDays, _lives);

            _removals.AddRange(parts.Removals);
            _measured.AddRange(parts.Measured);
            if (vehicle.RetiredDay > asOf)
            {
                _fitted.Add(fitted);
            }
        }
    }

    private LifeData CollectLifetimes()
    {
        var derived = _lives.Select(life => life.ToLifetime());
        var sent = Fleet.RecordsOf<LifetimeRecord>(Component.Component).Select(ToLifetime);
        return new LifeData(derived.Concat(sent)).Canonical();
    }
}
