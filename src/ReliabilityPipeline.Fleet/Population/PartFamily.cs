using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>
/// A component together with the part numbers that it replaces, or that replace it. Most stand alone.
/// </summary>
internal sealed class PartFamily
{
    private readonly HashSet<string>? _models;

    public PartFamily(FleetSnapshot fleet, ComponentRecord component)
    {
        Numbers = fleet.Supersession.Family(component.Component);
        var others = Numbers.Where(number => number != component.Component).Select(fleet.Components.GetValueOrDefault);
        List<ComponentRecord> members = [component, .. others.OfType<ComponentRecord>()];

        FaultCodes = new FaultCodeSet(members);
        var isOnEveryModel = members.Exists(member => member.Models is null);
        _models = isOnEveryModel
            ? null
            : new(members.SelectMany(member => member.Models!), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<string> Numbers { get; }

    public FaultCodeSet FaultCodes { get; }

    public bool Concerns(Subject subject) =>
        subject.IsCode ? FaultCodes.Contains(subject.Name) : Numbers.Contains(subject.Name);

    public bool IsCarriedBy(FleetVehicle vehicle) =>
        _models is null || (vehicle.Record.Model is { } model && _models.Contains(model));
}
