using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>
/// A component together with the part numbers that it replaces, or that replace it. Most stand alone.
/// </summary>
internal sealed class PartFamily
{
    private readonly HashSet<string> _faultCodes;
    private readonly HashSet<string>? _models;

    /// <summary>The day on which each number was first fitted as a spare.</summary>
    private readonly Dictionary<string, double> _firstFitted = [];

    public PartFamily(FleetSnapshot fleet, ComponentRecord component)
    {
        Numbers = fleet.Supersession.Family(component.Component);
        var others = Numbers.Where(number => number != component.Component).Select(fleet.Components.GetValueOrDefault);
        List<ComponentRecord> members = [component, .. others.OfType<ComponentRecord>()];

        _faultCodes = new(members.SelectMany(member => member.FaultCodes ?? []), StringComparer.OrdinalIgnoreCase);
        var isOnEveryModel = members.Exists(member => member.Models is null);
        _models = isOnEveryModel
            ? null
            : new(members.SelectMany(member => member.Models!), StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<string> Numbers { get; }

    public IReadOnlyCollection<string> FaultCodes => _faultCodes;

    public bool Concerns(Subject subject) =>
        subject.IsCode ? _faultCodes.Contains(subject.Name) : Numbers.Contains(subject.Name);

    public bool IsCarriedBy(FleetVehicle vehicle) =>
        _models is null || (vehicle.Record.Model is { } model && _models.Contains(model));

    public void NoteFitting(WarrantyRecord claim)
    {
        var day = Days.Of(claim.At);
        _firstFitted[claim.Component] = Math.Min(day, _firstFitted.GetValueOrDefault(claim.Component, day));
    }

    /// <summary>
    /// A claim names the number that it fitted. Any other part has the newest that was in use by its day.
    /// </summary>
    public PartOrigin OriginOf(double fittedDay, int generation, WarrantyRecord? claim)
    {
        if (Numbers.Count == 1)
        {
            return new PartOrigin(fittedDay, generation, claim?.PartVersion);
        }

        var number = claim?.Component ?? Numbers.LastOrDefault(IsInUse, Numbers[0]);
        var version = claim?.PartVersion is { } named ? $"{number} {named}" : number;
        return new PartOrigin(fittedDay, generation, version, number);

        bool IsInUse(string candidate) => _firstFitted.TryGetValue(candidate, out var first) && first <= fittedDay;
    }
}
