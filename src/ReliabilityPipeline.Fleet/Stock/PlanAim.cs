using System.Text.Json.Serialization;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// What a purchase plan is asked for. With nothing set, every part is brought to its own service level.
/// </summary>
/// <param name="Budget">The most to spend. On its own, it asks for the fewest expected shortages.</param>
/// <param name="FillRate">The share of all demand to meet from the shelf, at the least cost.</param>
/// <param name="Availability">The share of vehicles that are to wait for no spare, at the least cost.</param>
public sealed record PlanAim(double? Budget = null, double? FillRate = null, double? Availability = null)
{
    /// <summary>Whether it asks for anything.</summary>
    [JsonIgnore]
    public bool IsSet => HasTarget || Budget is not null;

    internal bool HasTarget => FillRate is not null || Availability is not null;

    /// <exception cref="InvalidInputException">The aim makes no sense.</exception>
    public void Validate()
    {
        InvalidInputException.ThrowUnless(
            Budget is null or (>= 0 and < double.PositiveInfinity),
            $"the budget must be 0 or more, but is {Budget}"
        );
        InvalidInputException.ThrowUnless(
            FillRate is null || Availability is null,
            "give a target for the fill rate or for availability, and not for both"
        );

        var target = FillRate ?? Availability;
        InvalidInputException.ThrowUnless(
            target is null or (> 0 and < 1),
            $"the target must be above 0 and below 1, such as 0.98, but is {target}"
        );
    }
}
