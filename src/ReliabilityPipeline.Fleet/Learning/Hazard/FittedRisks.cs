using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>A part now fitted, and the failures that its hazard over the horizon, and its pool's, stand for.</summary>
internal readonly record struct FittedRisk(int Vehicle, PartOrigin Origin, double Expected);

/// <summary>
/// Gives the parts now fitted their classes and their vehicles' own factors. The layers already fit the fleet's total,
/// worse vehicles and all, so those factors only move demand between vehicles, among originals and among replacements.
/// </summary>
internal sealed class FittedRisks
{
    public FittedRisks(LayeredHazard layers, VehicleEffects vehicles)
    {
        var table = layers.Layout.Table;
        var source = table.History.Source;
        var plain = FleetState.Of(source);

        var unadjusted = source.Fitted.Zip(plain.Vehicles, (fitted, group) => RisksOn(fitted, group, plain, layers));
        var byLayers = unadjusted.SelectMany(parts => parts).ToList();
        var forOriginals = MeanOwnRisk(byLayers.FindAll(part => !part.Origin.IsReplacement), vehicles);
        var forReplacements = MeanOwnRisk(byLayers.FindAll(part => part.Origin.IsReplacement), vehicles);

        double OwnRisk(int vehicle, PartOrigin origin) =>
            vehicles.RiskOf(vehicle) / (origin.IsReplacement ? forReplacements : forOriginals);

        VehicleGroup WithTraits(FittedParts fitted, VehicleGroup group)
        {
            var parts = fitted.Origins.Select(origin => new PartTraits(
                table.Parts.NumberOf(origin),
                OwnRisk(fitted.Vehicle, origin)
            ));
            return group with
            {
                Traits = group.Traits with { Class = table.Cohorts.ClassOf(fitted.Vehicle), Parts = [.. parts] },
            };
        }

        State = plain with { Vehicles = [.. source.Fitted.Zip(plain.Vehicles, WithTraits)] };
        Parts = byLayers.ConvertAll(part =>
            part with
            {
                Expected = part.Expected * OwnRisk(part.Vehicle, part.Origin),
            }
        );
    }

    public FleetState State { get; }

    public IReadOnlyList<FittedRisk> Parts { get; }

    /// <summary>The share of the coming failures that falls to some of the parts.</summary>
    public double ShareOf(Func<FittedRisk, bool> isIncluded)
    {
        var total = Parts.Sum(part => part.Expected);
        return total > 0 ? Parts.Where(isIncluded).Sum(part => part.Expected) / total : 0;
    }

    private static IEnumerable<FittedRisk> RisksOn(
        FittedParts fitted,
        VehicleGroup group,
        FleetState fleet,
        LayeredHazard layers
    )
    {
        var usage = fleet.UsageOf(group, layers.Layout.Table.History.HorizonDays);
        return fitted.Ages.Zip(fitted.Origins, (age, origin) =>
            new FittedRisk(
                fitted.Vehicle,
                origin,
                fitted.Count * layers.HazardBetween(fitted.Vehicle, origin, age, age + usage)
            )
        );
    }

    private static double MeanOwnRisk(List<FittedRisk> parts, VehicleEffects vehicles)
    {
        var total = parts.Sum(part => part.Expected);
        return total > 0 ? parts.Sum(part => part.Expected * vehicles.RiskOf(part.Vehicle)) / total : 1;
    }
}
