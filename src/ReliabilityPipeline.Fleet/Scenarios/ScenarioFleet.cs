using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>Builds the fleet that a scenario describes, and makes a scenario's changes to any fleet.</summary>
internal static class ScenarioFleet
{
    private const int UnknownProfile = -1;

    /// <summary>The scenario's own parts or vehicles, before <see cref="WithChanges"/>.</summary>
    public static FleetState Described(Scenario scenario, ForecastOptions options)
    {
        if (scenario.Parts is { } parts)
        {
            InvalidInputException.ThrowUnless(
                scenario is { Usage: null, Vehicles: null, Deliveries: null, PerVehicle: null },
                "give parts, or usage with vehicles and deliveries, not both"
            );
            return OfParts(parts, options.Horizon);
        }

        var hasVehicles = scenario.Vehicles is not null || scenario.Deliveries is not null;
        if (scenario.Usage is not { } usage || !hasVehicles)
        {
            throw new InvalidInputException("a scenario needs parts, or usage with vehicles or deliveries");
        }

        InvalidInputException.ThrowUnless(
            options.HorizonDays is not null,
            "a scenario with vehicles needs horizonDays or horizonYears"
        );
        return OfVehicles(scenario.Vehicles ?? [], usage, scenario.PerVehicle ?? 1);
    }

    /// <summary>The fleet with the scenario's mix of usage, deliveries and rules of replacement.</summary>
    public static FleetState WithChanges(FleetState fleet, Scenario scenario)
    {
        if (scenario.IntensiveShare is { } share)
        {
            fleet = WithIntensiveShare(fleet, share);
        }

        if (scenario.Deliveries is { } deliveries)
        {
            fleet = WithDeliveries(fleet, deliveries);
        }

        if (scenario.UsageFactor is { } factor)
        {
            VehicleGroup Scaled(VehicleGroup group) =>
                group with
                {
                    Use = group.Use with { Level = factor * group.Use.Level },
                };

            fleet = fleet with { Vehicles = [.. fleet.Vehicles.Select(Scaled)] };
        }

        return fleet with
        {
            ReplaceAtAge = scenario.ReplaceAtAge ?? fleet.ReplaceAtAge,
            Renews = scenario.Renewals,
            Repair = scenario.Repair ?? fleet.Repair,
        };
    }

    /// <summary>Vehicles that are used more reach the usage at which their warranty ends sooner.</summary>
    public static FleetState WithCoverAt(FleetState fleet, double? usageFactor, ComponentHistory history)
    {
        VehicleGroup Moved(VehicleGroup group)
        {
            if (group is not { Played: { } index, Traits.WarrantyEndDay: > 0 and < double.PositiveInfinity })
            {
                return group;
            }

            var vehicle = history.Fleet.Vehicles[index];
            var limits = history.Coverage.Covers.Present(vehicle, history.AsOfDay);
            var odometer = history.Fleet.Counter(limits.Counter)[index];
            var byMonths = (limits with { Usage = null }).EndDay(vehicle, odometer) - history.AsOfDay;
            var byUsage = (limits with { Months = null }).EndDay(vehicle, odometer) - history.AsOfDay;
            var endDay = Math.Min(byMonths, group.StartDay + (byUsage - group.StartDay) / usageFactor!.Value);
            return group with { Traits = group.Traits with { WarrantyEndDay = endDay } };
        }

        return usageFactor > 0 ? fleet with { Vehicles = [.. fleet.Vehicles.Select(Moved)] } : fleet;
    }

    /// <summary>Each part is a vehicle of its own, whose steady rate uses up its usage over the horizon.</summary>
    private static FleetState OfParts(IReadOnlyList<ScenarioParts> parts, double horizonDays)
    {
        var groups = new List<VehicleGroup>();
        foreach (var alike in parts)
        {
            var use = new VehicleUse(Level: alike.Usage / horizonDays);
            groups.Add(new VehicleGroup(alike.Count, [alike.Age], use));
        }

        return new FleetState(UsageProcess.Steady, groups);
    }

    private static FleetState OfVehicles(IReadOnlyList<ScenarioVehicles> vehicles, ScenarioUsage usage, int perVehicle)
    {
        var process = UsageProcess.Switching(
            [.. usage.Profiles.Select(profile => profile.PerMonth)],
            [.. usage.Profiles.Select(profile => profile.Variation)],
            [.. usage.Profiles.Select(profile => profile.Share)],
            usage.Persistence
        );

        var groups = new List<VehicleGroup>();
        foreach (var alike in vehicles)
        {
            var ages = Enumerable.Repeat(alike.Age, perVehicle).ToArray();
            var use = new VehicleUse(alike.Level, usage.LevelVariation);
            groups.Add(new VehicleGroup(alike.Count, ages, use, EndDay: ServiceDays(alike.ServiceYears)));
        }

        return new FleetState(process, groups)
        {
            NewVehicle = new VehicleUse(Level: 1, usage.LevelVariation),
            PartsPerVehicle = perVehicle,
        };
    }

    private static FleetState WithIntensiveShare(FleetState fleet, double share)
    {
        InvalidInputException.ThrowUnless(
            fleet.Usage.ProfileCount > 1,
            "intensiveShare needs two usage profiles, and this fleet has one on this scale"
        );

        // The new mix holds from today, so last month's profile no longer says anything.
        static VehicleGroup WithoutProfile(VehicleGroup group) =>
            group with
            {
                Use = group.Use with { Profile = UnknownProfile },
            };

        return fleet with
        {
            Usage = fleet.Usage.WithIntensiveShare(share),
            Vehicles = [.. fleet.Vehicles.Select(WithoutProfile)],
        };
    }

    private static FleetState WithDeliveries(FleetState fleet, IReadOnlyList<ScenarioDelivery> deliveries)
    {
        var delivered = deliveries.SelectMany(delivery => Batches(delivery, fleet));
        return fleet with { Vehicles = [.. fleet.Vehicles, .. delivered] };
    }

    /// <summary>One batch at the start of each month of the delivery period.</summary>
    private static IEnumerable<VehicleGroup> Batches(ScenarioDelivery delivery, FleetState fleet)
    {
        var months = (int)Math.Max(1, Math.Round(12 * delivery.OverYears));
        for (var month = 0; month < months; month++)
        {
            // Rounding the running total, and not each batch, makes the batches add up.
            var deliveredBefore = delivery.Count * month / months;
            var deliveredAfter = delivery.Count * (month + 1) / months;
            if (deliveredAfter == deliveredBefore)
            {
                continue;
            }

            var startDay = delivery.AfterYears * Days.PerYear + month * Days.PerMonth;
            yield return new VehicleGroup(
                Count: deliveredAfter - deliveredBefore,
                Ages: new double[fleet.PartsPerVehicle],
                Use: fleet.NewVehicle,
                StartDay: startDay,
                EndDay: startDay + ServiceDays(delivery.ServiceYears),
                Depot: delivery.Depot
            );
        }
    }

    private static double ServiceDays(double? serviceYears) =>
        serviceYears is { } years ? years * Days.PerYear : double.PositiveInfinity;
}
