using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>The warranty covers of one part, and where they end on each vehicle.</summary>
/// <param name="Declared">Of those that apply to a vehicle on a day, the last holds.</param>
/// <param name="Inferred">Of those that apply to a vehicle and have not ended, the first holds.</param>
internal sealed record Covers(IReadOnlyList<CoverRule> Declared, IReadOnlyList<CoverRule> Inferred)
{
    public IEnumerable<CoverRule> All => Declared.Concat(Inferred);

    public bool IsLimited { get; } = Declared.Concat(Inferred).Any(rule => rule.Limits.IsLimited);

    /// <summary>Without the inferred covers that are overruled on every vehicle, or only find a declared one.</summary>
    public static Covers Of(FleetSnapshot fleet, List<CoverRule> declared, IEnumerable<CoverRule> inferred)
    {
        bool AddsSomething(CoverRule rule)
        {
            var settling = declared.FindAll(other => other.IsFirm || rule.Limits.IsNoShorterThan(other.Limits));
            return !settling.Exists(other => other.IsForAll)
                && fleet.Vehicles.Any(vehicle =>
                    rule.IsFor(vehicle) && !settling.Exists(other => other.IsFor(vehicle))
                );
        }

        return new Covers(declared, [.. inferred.Where(AddsSomething)]);
    }

    /// <summary>From the least particular to the most, and then in order of time.</summary>
    public static List<CoverRule> DeclaredFor(FleetSnapshot fleet, ComponentRecord component)
    {
        IEnumerable<CoverRule> RecordsNaming(string? part) =>
            fleet
                .Covers.Where(record => record.Component == part)
                .OrderBy(record => record.Models is not null)
                .ThenBy(record => (record.SoldFrom ?? record.SoldTo) is not null)
                .ThenBy(record => record.At)
                .Select(CoverRule.Of);

        // A part that has never had a coverage of its own takes the fleet's.
        var changes = fleet.CoverageChanges(component).SkipWhile(change => change.Limits is null);
        var own = changes.Select(
            (change, index) =>
                new CoverRule(
                    new CoverLimits(change.Limits?.Months, change.Limits?.Usage, component.Scale),
                    EdgeBasis.Declared
                )
                {
                    Since = index == 0 ? double.NegativeInfinity : change.Since,
                }
        );
        return [.. RecordsNaming(null), .. own, .. RecordsNaming(component.Component)];
    }

    /// <summary>The limits that hold for a vehicle today.</summary>
    public CoverLimits Present(FleetVehicle vehicle, double today) =>
        Declared.Count + Inferred.Count == 0
            ? CoverLimits.None
            : (DeclaredOn(vehicle, today) ?? InferredFor(vehicle).FirstOrDefault(IsInForce))?.Limits
                ?? CoverLimits.None;

    /// <summary>
    /// The limits that a vehicle's failures have been claimed within, each with the day on which it gave way to
    /// another. An extension cannot bring back the claims that were never made.
    /// </summary>
    public IEnumerable<(CoverLimits Limits, double Until)> Past(FleetVehicle vehicle, double today)
    {
        var inferred = InferredFor(vehicle).ToList();
        var present = inferred.Find(IsInForce);
        foreach (var rule in inferred.Where(rule => rule == present || !IsInForce(rule)))
        {
            yield return (rule.Limits, rule.Until);
        }

        var changes = Declared.Where(rule => double.IsFinite(rule.Since) && rule.Since <= today);
        foreach (var change in changes.Where(rule => rule.IsFor(vehicle)))
        {
            if (DeclaredOn(vehicle, Math.BitDecrement(change.Since)) is { } before)
            {
                yield return (before.Limits, change.Since);
            }
        }
    }

    private CoverRule? DeclaredOn(FleetVehicle vehicle, double day) =>
        Declared.LastOrDefault(rule => rule.Since <= day && rule.IsFor(vehicle));

    private IEnumerable<CoverRule> InferredFor(FleetVehicle vehicle) =>
        Inferred.Count == 0 || Declared.Any(rule => rule.IsFirm && rule.IsFor(vehicle))
            ? []
            : Inferred.Where(rule => rule.IsFor(vehicle));

    private static bool IsInForce(CoverRule rule) => double.IsPositiveInfinity(rule.Until);
}
