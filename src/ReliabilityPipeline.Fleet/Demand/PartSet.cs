namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>What sets one part apart from others of its age.</summary>
/// <param name="Class">Its index among a draw's factors for parts.</param>
/// <param name="OwnRisk">What its own vehicle's record multiplies its hazard by.</param>
internal readonly record struct PartTraits(int Class, double OwnRisk = 1)
{
    public static PartTraits Unknown { get; } = new(RiskFactors.NoClass);
}

/// <summary>What the records say of a vehicle, beyond its parts' ages and its usage.</summary>
/// <param name="Class">Its index among a draw's factors for vehicles.</param>
/// <param name="Parts">In the order of the ages; null if nothing sets them apart.</param>
internal sealed record VehicleTraits(int Class, IReadOnlyList<PartTraits>? Parts)
{
    public static VehicleTraits Unknown { get; } = new(RiskFactors.NoClass, null);

    /// <summary>Days from now until its failures cease to be watched; negative once they have.</summary>
    public double CoverEndDay { get; init; } = double.PositiveInfinity;

    /// <summary>The same under today's warranty, which is later if that was extended after its cover had ended.</summary>
    public double WarrantyEndDay { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// How far it has run since its cover or the records ended. Its parts may have been replaced unseen in that time.
    /// </summary>
    public double UnseenUsage { get; init; }
}

/// <summary>A part, or a set of parts that are replaced together.</summary>
/// <param name="Age">If it has not been replaced unseen.</param>
/// <param name="UnseenUsage">The newest part of that age, in which it could have been.</param>
internal readonly record struct PartSet(int Parts, double Age, double UnseenUsage, PartTraits Traits)
{
    /// <summary>Deals a vehicle's parts into sets, in order of age.</summary>
    public static PartSet[] AllOn(VehicleGroup vehicle, int partsInSet)
    {
        var parts = new PartSet[vehicle.Ages.Length];
        for (var i = 0; i < parts.Length; i++)
        {
            var age = vehicle.Ages[i];
            var traits = vehicle.Traits.Parts?[i] ?? PartTraits.Unknown;
            parts[i] = new PartSet(1, age, Math.Min(age, vehicle.Traits.UnseenUsage), traits);
        }

        return partsInSet == 1 ? parts : [.. parts.OrderBy(part => part.Age).Chunk(partsInSet).Select(Together)];
    }

    private static PartSet Together(PartSet[] parts) =>
        new(parts.Length, parts.Average(part => part.Age), parts.Average(part => part.UnseenUsage), parts[0].Traits);
}
