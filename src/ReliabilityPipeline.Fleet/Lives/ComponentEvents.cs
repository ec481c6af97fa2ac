using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>What one vehicle's records say of a component.</summary>
internal sealed record VehicleEvents(Removal[] Removals, DiagnosticRecord[] Measurements)
{
    public static VehicleEvents None { get; } = new([], []);
}

/// <summary>Gathers one component's removals and measurements from the vehicles that have any.</summary>
internal sealed class ComponentEvents
{
    /// <summary>No part is changed faster.</summary>
    private const double FlickerMinutes = 5;

    private readonly FleetSnapshot _fleet;
    private readonly PartCoverage _coverage;
    private readonly ComponentRecord _component;
    private readonly double _asOfDay;
    private readonly List<Finding> _findings = [];

    /// <summary>By the vehicle's index, for those that carry the component and have events about it.</summary>
    private readonly OrderedDictionary<int, VehicleEvents> _byVehicle = [];

    /// <param name="asOfDay">Later events are left out.</param>
    public ComponentEvents(FleetSnapshot fleet, ComponentRecord component, PartFamily family, double asOfDay)
    {
        _fleet = fleet;
        _component = component;
        _asOfDay = asOfDay;
        _coverage = PartCoverage.Of(fleet, component);
        Read(family);
        foreach (var campaign in family.Numbers.SelectMany(fleet.RecordsOf<CampaignRecord>))
        {
            MarkSwaps(campaign);
        }

        var sieve = LearnFromClaims();
        foreach (var (vehicle, events) in _byVehicle.ToList())
        {
            _byVehicle[vehicle] = events with { Removals = [.. Counted(vehicle, events.Removals, sieve)] };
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

    private void Read(PartFamily family)
    {
        foreach (var (index, all) in Unpacked(family))
        {
            var vehicle = _fleet.Vehicles[index];
            var isAllKnown = all.Count == 0 || Days.Of(all[^1].At) <= _asOfDay;
            var events = isAllKnown ? all : [.. all.Where(record => Days.Of(record.At) <= _asOfDay)];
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

    /// <summary>A large fleet's snapshot for one part goes with that part's histories, so they can share its records.</summary>
    private IEnumerable<(int Vehicle, IReadOnlyList<VehicleEventRecord> Events)> Unpacked(PartFamily family)
    {
        Func<Subject, bool> concernsFamily = family.Concerns;
        var vehicles = _fleet.Events.VehiclesAbout(family);
        var unpacked = vehicles.Select(index => (index, _fleet.Vehicles[index].History.Events.About(concernsFamily)));
        return _fleet.IsBasis ? unpacked : _fleet.Shared.Of(_component.Component, unpacked.ToList);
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

    private void MarkSwaps(CampaignRecord campaign)
    {
        var isFor = CampaignScope.Of(campaign);
        var vehicles = _byVehicle.Where(vehicle => isFor(_fleet.Vehicles[vehicle.Key])).ToList();
        var swaps = UnmarkedSwaps
            .Of(campaign, [.. vehicles.SelectMany(vehicle => vehicle.Value.Removals)], _asOfDay)
            .ToList();
        var message = $"taken as its vehicle's swap in the campaign '{campaign.Campaign}', and as no failure";
        _findings.AddRange(swaps.Select(swap => Finding.On(swap.First, FindingKind.Imputed, message)));

        var isSwap = swaps.ToHashSet();
        Removal Marked(Removal removal) =>
            isSwap.Contains(removal) ? removal with { Cause = RemovalCause.Preventive } : removal;
        foreach (var (vehicle, events) in vehicles)
        {
            _byVehicle[vehicle] = events with { Removals = [.. events.Removals.Select(Marked)] };
        }
    }

    private CodeSieve? LearnFromClaims()
    {
        var removals = _byVehicle.SelectMany(
            vehicle => vehicle.Value.Removals,
            (vehicle, removal) => (removal, IsRecorded(vehicle.Key, removal))
        );
        var horizonDays = _component.LeadTimeDays + _component.ReviewDays;
        var outcomes = CodeOutcomes.Learn(removals, _asOfDay, _fleet.Options.MatchWindowDays, horizonDays);
        return outcomes is null ? null : new CodeSieve(outcomes, _findings);
    }

    /// <summary>Whether a claim for the removal would be on record.</summary>
    private bool IsRecorded(int vehicle, Removal removal)
    {
        var day = Days.Of(removal.First.At);
        var isCovered =
            !_coverage.Covers.IsLimited
            || day <= _coverage.On(vehicle, _fleet.Counter(_component.Scale)[vehicle]).CoverEndDay;
        return isCovered && _coverage.Claims.Contains(day);
    }

    /// <summary>A code that clears within minutes has seen no workshop, whatever is known of the claims.</summary>
    private bool IsFlicker(Removal removal)
    {
        var isFlicker =
            removal is { Claim: null, First: DiagnosticRecord }
            && (removal.ClearedAt - removal.First.At)?.TotalMinutes is > 0 and < FlickerMinutes;
        if (isFlicker)
        {
            _findings.Add(
                Finding.On(
                    removal.First,
                    FindingKind.SetAside,
                    $"taken as no failure: it cleared within {FlickerMinutes} minutes"
                )
            );
        }

        return isFlicker;
    }

    /// <summary>Those in which a part really left the vehicle.</summary>
    private List<Removal> Counted(int vehicle, IReadOnlyList<Removal> removals, CodeSieve? sieve)
    {
        var isInService = _fleet.Vehicles[vehicle].RetiredDay > _asOfDay;
        var counted = new List<Removal>();
        foreach (var removal in removals.Where(removal => !IsFlicker(removal)))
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
            else if (sieve.Sift(removal, vehicle, IsRecorded(vehicle, removal), isInService) is { } kept)
            {
                counted.Add(kept);
            }
        }

        return counted;
    }
}
