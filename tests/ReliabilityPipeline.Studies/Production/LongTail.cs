using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Synthetic;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// A catalogue whose failures follow Zipf's law. Only the claims are drawn, as playing every part on every vehicle
/// would take longer than the study.
/// </summary>
internal static class LongTail
{
    private const double FailuresOfTheRarest = 3;
    private const double LowestShape = 0.8;
    private const double HighestShape = 3;

    /// <summary>The components, and their claims on the fleet's vehicles.</summary>
    public static IEnumerable<FieldRecord> Records(SyntheticFleet fleet, int components)
    {
        var random = new SeededRandom(1);
        for (var rank = 0; rank < components; rank++)
        {
            var name = StudyFleets.ComponentName(rank);
            yield return Make.Component(name, "km") with
            {
                Id = name,
            };

            var shape = double.Lerp(LowestShape, HighestShape, random.NextDouble());
            var failures = FailuresOfTheRarest * components / (rank + 1);
            for (var number = 0; number < failures; number++)
            {
                yield return DrawClaim(fleet, name, shape, random) with
                {
                    Id = $"{name}-{number}",
                };
            }
        }
    }

    /// <summary>Draws an age by a hazard of this shape, until it falls on a vehicle that has reached it.</summary>
    private static WarrantyRecord DrawClaim(SyntheticFleet fleet, string component, double shape, SeededRandom random)
    {
        var days = (fleet.End - fleet.Start).TotalDays;
        while (true)
        {
            var vehicle = random.Next(fleet.Vehicles);
            var deliveryDay = days * fleet.DeliveryShare * vehicle / fleet.Vehicles;
            var failureDay = deliveryDay + days * Math.Pow(random.NextDouble(), 1 / shape);
            if (failureDay < days)
            {
                return Make.Claim($"V{vehicle:000000}", component, $"{fleet.Start.AddDays(failureDay):s}");
            }
        }
    }
}
