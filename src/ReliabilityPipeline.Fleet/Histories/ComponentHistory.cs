using ReliabilityPipeline.Contracts.Records;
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

        var asOf = fleet.AsOfDay;
        var eventsByVehicle = ReadEvents();
        var removals = eventsByVehicle.Values.SelectMany(events => events.Removals).ToList();
        Delay = fleet.Options.CorrectsReportingDelay ? ReportingDelay.Estimate(removals, asOf) : null;
        FailureDays = [.. removals.Where(removal => removal.IsFailure).Select(removal => Days.Of(removal.First.At))];

        PlayVehicles(eventsByVehicle, asOf, graceDays);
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

    /// <summary>Every failure that took a spare, whether or not it counts in the fit.</summary>
    internal IReadOnlyList<double> FailureDays { get; }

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
            Prior = Component.Prior is { } prior ? new LifePrior(prior.MeanLife, prior.Weight) : null,
        };
    }

    /// <summary>The vehicle's usage on a day, held within the stretch over which the part was watched.</summary>
    internal double UsageAt(in PartLife life, double day) =>
        Math.Clamp(Counter[life.Vehicle].At(day), life.From.Usage, life.To.Usage);

    private bool IsCarriedBy(FleetVehicle vehicle) =>
        Component.Models is null || Component.Models.Contains(vehicle.Record.Model, StringComparer.OrdinalIgnoreCase);

    /// <summary>By the vehicle's index, for those that carry the component and have events about it.</summary>
    private Dictionary<int, VehicleEvents> ReadEvents()
    {
        var faultCodes = new HashSet<string>(Component.FaultCodes ?? [], StringComparer.OrdinalIgnoreCase);
        Func<Subject, bool> concernsComponent = subject =>
            subject.IsCode ? faultCodes.Contains(subject.Name) : subject.Name == Component.Component;

        var eventsByVehicle = new Dictionary<int, VehicleEvents>();
        for (var index = 0; index < Fleet.Vehicles.Count; index++)
        {
            var vehicle = Fleet.Vehicles[index];
            var events = vehicle.History.Events.About(concernsComponent);
            if (events.Count == 0)
            {
                continue;
            }

            if (!IsCarriedBy(vehicle))
            {
                SetAsideAsWrongModel(vehicle, events);
                continue;
            }

            var removals = new Episodes(Fleet.Options.MatchWindowDays, _findings).Resolve(events);
            var measurements = events.OfType<DiagnosticRecord>().Where(record => record.Measurements is not null);
            eventsByVehicle[index] = new VehicleEvents([.. removals], [.. measurements]);
        }

        return eventsByVehicle;
    }

    private void SetAsideAsWrongModel(FleetVehicle vehicle, IReadOnlyList<VehicleEventRecord> events)
    {
        var message = $"vehicle '{vehicle.History.Id}' is not of a model that carries {Component.Component}";
        foreach (var record in events)
        {
            // On another model, a bare code may belong to another component.
            var isBareCode = record is DiagnosticRecord { Component: null };
            if (!isBareCode)
            {
                _findings.Add(Finding.On(record, FindingKind.SetAside, message));
            }
        }
    }

    /// <summary>Collects the lives, the measured parts and the fitted parts of every vehicle.</summary>
    private void PlayVehicles(Dictionary<int, VehicleEvents> eventsByVehicle, double asOf, double graceDays)
    {
        var delayShares = new EvenSequence(Math.Sqrt(3));
        for (var index = 0; index < Fleet.Vehicles.Count; index++)
        {
            var vehicle = Fleet.Vehicles[index];
            if (!IsCarriedBy(vehicle))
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

            var events = eventsByVehicle.GetValueOrDefault(index, VehicleEvents.None);
            var parts = new VehicleParts(index, vehicle, Component, Counter[index], _findings);
            var fitted = parts.Play(events.Removals, events.Measurements, asOf, completeUntil, graceDays, _lives);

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

    /// <summary>What one vehicle's records say of the component.</summary>
    private sealed record VehicleEvents(IReadOnlyList<Removal> Removals, IReadOnlyList<DiagnosticRecord> Measurements)
    {
        public static VehicleEvents None { get; } = new([], []);
    }
}
