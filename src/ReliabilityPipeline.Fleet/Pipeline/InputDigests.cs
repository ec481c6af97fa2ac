using System.Collections.Concurrent;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Learning.Issues;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>
/// Tells, without deriving any history, whether anything that a component's results rest on has changed.
/// </summary>
public sealed class InputDigests
{
    private readonly FleetSnapshot _fleet;
    private readonly ConcurrentDictionary<string, long> _byComponent = new();

    /// <summary>Of all that every component shares: the clock, the vehicles and their readings.</summary>
    private readonly long _shared;

    private InputDigests(FleetSnapshot fleet)
    {
        _fleet = fleet;
        var digest = new Digest().Add(fleet.AsOfDay).Add(fleet.IsCatalogue ? 1 : 0);
        foreach (var vehicle in fleet.Vehicles)
        {
            digest.Add(vehicle.History.DigestOfDescription).Add(vehicle.History.DigestOfReadings);
            digest.Add(vehicle.InServiceDay).Add(vehicle.RetiredDay).Add(vehicle.Weight);
        }

        foreach (var lone in fleet.Clock.Lone)
        {
            digest.Add(lone.Id).Add(lone.At.Ticks);
        }

        fleet.Supply.AddTo(digest);
        _shared = digest.Value;
    }

    /// <summary>0 for a component that is not declared.</summary>
    public static long Of(FleetSnapshot fleet, string component)
    {
        if (!fleet.Components.TryGetValue(component, out var declaration))
        {
            return 0;
        }

        var held = fleet.Basis.Shared.Of(() => new InputDigests(fleet.Basis));
        var ofHeld = held._byComponent.GetOrAdd(component, _ => held.WorkOut(declaration));
        return fleet.IsSampled
            ? Digest.Sum([ofHeld, fleet.DigestOfOwnVehicles(new PartFamily(fleet, declaration))])
            : ofHeld;
    }

    private long WorkOut(ComponentRecord declaration)
    {
        var component = declaration.Component;

        var family = new PartFamily(_fleet, declaration);
        var digest = new Digest().Add(_shared).Add(_fleet.Events.DigestOf(family));

        PartCoverage.Of(_fleet, declaration).AddTo(digest);

        foreach (var doubt in _fleet.Counter(declaration.Scale).Doubts)
        {
            digest.Add(doubt);
        }

        // An update changes the declaration when its date comes, with no new record.
        digest.Add(RecordVersion.Of(declaration).ContentHash);

        // The months that issues are watched in begin and end with the other parts' issues.
        digest.Add(IssuePriors.For(_fleet, component)?.Calendar.ToString());
        foreach (var number in family.Numbers)
        {
            digest.Add(number);

            // A claim that was set aside is among no component's events, yet may give this one a warning.
            digest.Add(_fleet.UnusedClaims[number].Count());
            foreach (var record in _fleet.RecordsOf<ComponentBoundRecord>(number))
            {
                digest.Add(RecordVersion.Of(record).ContentHash);
            }
        }

        return digest.Value;
    }
}
