using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>What one vehicle's records say of a component.</summary>
internal sealed record VehicleEvents(IReadOnlyList<Removal> Removals, IReadOnlyList<DiagnosticRecord> Measurements)
{
    public static VehicleEvents None { get; } = new([], []);
}

/// <summary>Gathers one component's removals and measurements from the vehicles that have any.</summary>
internal sealed class ComponentEvents
{
    private readonly FleetSnapshot _fleet;
    private readonly ComponentRecord _component;
    private readonly double _asOfDay;
    private readonly List<Finding> _findings = [];

    /// <summary>By the vehicle's index, for those that carry the component and have events about it.</summary>
    private readonly OrderedDictionary<int, VehicleEvents> _byVehicle = [];

    /// <param name="isCut">Whether there may be later events, which are then left out.</param>
    public ComponentEvents(
        FleetSnapshot fleet,
        ComponentRecord component,
        PartFamily family,
        double asOfDay,
        bool isCut
    )
    {
        _fleet = fleet;
        _component = component;
        _asOfDay = asOfDay;
        Read(family, isCut);

        var sieve = LearnFromClaims();
        foreach (var (vehicle, events) in _byVehicle.ToList())
        {
            _byVehicle[vehicle] = events with { Removals = Counted(vehicle, events.Removals, sieve) };
        }

        OpenCodes = sieve?.OpenCodes ?? [];

        var fittings = Removals.Where(removal => removal.TakesSpare).Select(removal => removal.Claim);
        Origins = new PartOrigins(family, fittings.OfType<WarrantyRecord>());
    }

    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>Those that carry the component and have events about it.</summary>
    public IEnumerable<int> Vehicles => _byVehicle.Keys;

    public IEnumerable<Removal> Removals => _byVehicle.Values.SelectMany(events => events.Removals);

    public IReadOnlyList<OpenCode> OpenCodes { get; }

    public PartOrigins Origins { get; }

    public VehicleEvents On(int vehicle) => _byVehicle.GetValueOrDefault(vehicle, VehicleEvents.None);

    private void Read(PartFamily family, bool isCut)
    {
        Func<Subject, bool> concernsFamily = family.Concerns;
        foreach (var index in _fleet.Events.VehiclesAbout(family))
        {
            var vehicle = _fleet.Vehicles[index];
            var events = vehicle.History.Events.About(concernsFamily);
            if (isCut)
            {
                events = [.. events.Where(record => Days.Of(record.At) <= _asOfDay)];
            }

            if (events.Count == 0)
            {
                continue;
            }

            if (!family.IsCarriedBy(vehicle))
            {
                SetAsideAsWrongModel(vehicle, events);
                continue;
            }

            var removals = new Episodes(_fleet.Options.MatchWindowDays, _findings).Resolve(events);
            var measurements = events.OfType<DiagnosticRecord>().Where(record => record.Measurements is not null);
            _byVehicle[index] = new VehicleEvents([.. removals], [.. measurements]);
        }
    }

    private void SetAsideAsWrongModel(FleetVehicle vehicle, IReadOnlyList<VehicleEventRecord> events)
    {
        var message = $"vehicle '{vehicle.History.Id}' is not of a model that carries {_component.Component}";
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

    private CodeSieve? LearnFromClaims()
    {
        var covered = _byVehicle.SelectMany(vehicle =>
            vehicle.Value.Removals.Where(removal => IsCovered(vehicle.Key, removal))
        );
        var horizonDays = _component.LeadTimeDays + _component.ReviewDays;
        var outcomes = CodeOutcomes.Learn([.. covered], _asOfDay, _fleet.Options.MatchWindowDays, horizonDays);
        return outcomes is null ? null : new CodeSieve(outcomes, _findings);
    }

    private bool IsCovered(int vehicle, Removal removal)
    {
        if (_component.Coverage is null)
        {
            return true;
        }

        var window = WatchWindow.Of(_fleet.Vehicles[vehicle], _component, _fleet.Counter(_component.Scale)[vehicle]);
        return Days.Of(removal.First.At) <= window.Until.Day;
    }

    /// <summary>Those in which a part really left the vehicle.</summary>
    private List<Removal> Counted(int vehicle, IReadOnlyList<Removal> removals, CodeSieve? sieve)
    {
        var isInService = _fleet.Vehicles[vehicle].RetiredDay > _asOfDay;
        var counted = new List<Removal>();
        foreach (var removal in removals)
        {
            if (removal.Cause == RemovalCause.NoFaultFound)
            {
                // The part worked until the workshop swapped it, if it did.
                if (removal.TakesSpare)
                {
                    counted.Add(removal with { First = removal.Claim! });
                }
            }
            else if (sieve is null)
            {
                counted.Add(removal);
            }
            else if (sieve.Sift(removal, vehicle, IsCovered(vehicle, removal), isInService) is { } kept)
            {
                counted.Add(kept);
            }
        }

        return counted;
    }
}
