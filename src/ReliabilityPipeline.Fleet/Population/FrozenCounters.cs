using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>A counter whose feed has frozen on some vehicles.</summary>
/// <param name="SinceDay">The middle one of the days on which theirs stopped.</param>
internal sealed record FrozenCounter(string Counter, int Vehicles, double SinceDay);

/// <summary>
/// Tells a frozen feed from parked vehicles. A parked vehicle wears nothing out, so where the claims go on as before,
/// the vehicles run on too. One vehicle's claims are too few to say, so all that stand still are weighed together.
/// </summary>
internal static class FrozenCounters
{
    /// <summary>What a parked vehicle still claims, as a share of its earlier pace.</summary>
    private const double ParkedPace = 0.05;

    /// <summary>A claim this soon after the stop may be the very reason for it.</summary>
    private const double WorkshopDays = 21;

    /// <summary>A chance within this of 0 or 1 is taken as certain.</summary>
    private const double Doubt = 0.1;

    /// <summary>
    /// The share of the standing vehicles that in fact run, and its chance beforehand. Most do stand.
    /// </summary>
    private static readonly (double Share, double Chance)[] Shares =
    [
        (0.01, 0.7),
        (0.25, 0.03),
        (0.5, 0.03),
        (0.75, 0.04),
        (0.995, 0.2),
    ];

    /// <summary>Replaces, in the list, each vehicle whose feed has frozen by one that runs on.</summary>
    public static List<FrozenCounter> Thaw(
        List<FleetVehicle> vehicles,
        IReadOnlyDictionary<string, ComponentRecord> components
    )
    {
        var frozen = new List<FrozenCounter>();

        // The claims may end early too, and the silence after their end says nothing.
        var claimsUntil = new Lazy<double>(() =>
            vehicles
                .SelectMany(vehicle => vehicle.History.Events.Outline())
                .Where(one => one.Event.IsClaim)
                .Select(one => one.Event.Day)
                .DefaultIfEmpty()
                .Max()
        );
        foreach (var standing in Standing(vehicles).GroupBy(stop => stop.Counter).ToList())
        {
            bool Wears(Subject part) =>
                components.GetValueOrDefault(part.Name)?.Scale is { } scale
                && (scale == standing.Key || CounterUnits.Factor(scale, standing.Key) is not null);

            var running = Running([.. standing], stop =>
                ClaimsAround(stop, vehicles[stop.Vehicle], Wears, claimsUntil.Value)
            );
            foreach (var (index, counter, standstill) in running)
            {
                vehicles[index] = vehicles[index] with
                {
                    History = vehicles[index].History.RunningOn(counter, standstill),
                };
            }

            if (running.Count > 0)
            {
                var since = running.Select(stop => stop.Standstill.Since).Order().ElementAt(running.Count / 2);
                frozen.Add(new FrozenCounter(standing.Key, running.Count, since));
            }
        }

        return frozen;
    }

    private static IEnumerable<StandingCounter> Standing(List<FleetVehicle> vehicles) =>
        from vehicle in vehicles.Index()
        from track in vehicle.Item.History.Tracks
        let standstill = Standstill.AtEndOf(track.Value, vehicle.Item.InServiceDay)
        where standstill is not null
        select new StandingCounter(vehicle.Index, track.Key, standstill);

    private static List<StandingCounter> Running(
        List<StandingCounter> standing,
        Func<StandingCounter, ClaimsAtStop> claimsOf
    )
    {
        var claims = standing.ConvertAll(stop => claimsOf(stop));
        var pace = claims.Sum(own => own.Before) / Math.Max(1, claims.Sum(own => own.DaysBefore));
        if (pace == 0)
        {
            return [];
        }

        // For each vehicle, ln of how much likelier its claims are if it runs than if it stands.
        var logRatios = claims.ConvertAll(own =>
            -own.After * Math.Log(ParkedPace) - (1 - ParkedPace) * pace * own.DaysAfter
        );
        double LogChanceOfClaims(double share) =>
            logRatios.Sum(ratio => LogMath.Add(Math.Log(share) + ratio, Math.Log(1 - share)));
        var likeliest = Shares.MaxBy(option => Math.Log(option.Chance) + LogChanceOfClaims(option.Share)).Share;

        // A doubtful vehicle runs or stands whole, in proportion to its chance.
        var shares = new EvenSequence(Math.Sqrt(11));
        bool Runs(double logRatio) =>
            1 / (1 + (1 - likeliest) / likeliest * Math.Exp(-logRatio)) > Math.Clamp(shares.Next(), Doubt, 1 - Doubt);
        return [.. standing.Where((_, index) => Runs(logRatios[index]))];
    }

    private static ClaimsAtStop ClaimsAround(
        StandingCounter stop,
        FleetVehicle vehicle,
        Func<Subject, bool> wears,
        double claimsUntil
    )
    {
        var since = stop.Standstill.Since;
        var before = new DaySpan(Math.Max(vehicle.InServiceDay, since - Days.PerYear), since);
        var after = new DaySpan(
            since + WorkshopDays,
            Math.Min(Math.Min(stop.Standstill.Last.Day, claimsUntil), vehicle.RetiredDay)
        );
        var failures = vehicle
            .History.Events.Outline()
            .Where(one => one.Event.Kind == EventKind.Failure && wears(one.Subject));
        var days = failures.Select(one => one.Event.Day).Distinct().ToList();
        return new ClaimsAtStop(
            days.Count(before.Contains),
            before.Length,
            days.Count(after.Contains),
            Math.Max(0, after.Length)
        );
    }

    private sealed record StandingCounter(int Vehicle, string Counter, Standstill Standstill);

    /// <summary>A vehicle's days with a failure in the year before its counter stopped, and since.</summary>
    private sealed record ClaimsAtStop(int Before, double DaysBefore, int After, double DaysAfter);
}
