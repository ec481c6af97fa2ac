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
internal sealed class FrozenCounters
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

    private readonly IReadOnlyDictionary<string, ComponentRecord> _components;
    private readonly Dictionary<string, Verdict> _verdicts = [];

    /// <summary>The claims may end early too, and the silence after their end says nothing.</summary>
    private readonly double _claimsUntil;

    public FrozenCounters(List<FleetVehicle> vehicles, IReadOnlyDictionary<string, ComponentRecord> components)
    {
        _components = components;
        var standing = Standing(vehicles).ToLookup(stop => stop.Counter);
        var events = standing.Count == 0 ? [] : vehicles.SelectMany(vehicle => vehicle.History.Events.Outline());
        _claimsUntil = events.Where(one => one.Event.IsClaim).Select(one => one.Event.Day).DefaultIfEmpty().Max();

        foreach (var stops in standing)
        {
            if (Judge([.. stops.Select(stop => ClaimsAround(stop, vehicles[stop.Vehicle]))]) is { } verdict)
            {
                _verdicts[stops.Key] = verdict;
            }
        }
    }

    /// <summary>Replaces, in the list, each vehicle whose feed has frozen by one that runs on.</summary>
    /// <param name="vehicles">The fleet's own, or more of its vehicles.</param>
    public List<FrozenCounter> Thaw(List<FleetVehicle> vehicles)
    {
        var frozen = new List<FrozenCounter>();
        foreach (var (counter, verdict) in _verdicts)
        {
            // A doubtful vehicle runs or stands whole, in proportion to its chance.
            var shares = new EvenSequence(Math.Sqrt(11));
            bool Runs(StandingCounter stop) =>
                verdict.ChanceOfRunning(ClaimsAround(stop, vehicles[stop.Vehicle]))
                > Math.Clamp(shares.Next(), Doubt, 1 - Doubt);

            var running = Standing(vehicles).Where(stop => stop.Counter == counter && Runs(stop)).ToList();
            foreach (var (index, _, standstill) in running)
            {
                vehicles[index] = vehicles[index] with
                {
                    History = vehicles[index].History.RunningOn(counter, standstill),
                };
            }

            if (running.Count > 0)
            {
                var since = running.Select(stop => stop.Standstill.Since).Order().ElementAt(running.Count / 2);
                frozen.Add(new FrozenCounter(counter, running.Sum(stop => vehicles[stop.Vehicle].Weight), since));
            }
        }

        return frozen;
    }

    private static IEnumerable<StandingCounter> Standing(List<FleetVehicle> vehicles) =>
        from vehicle in vehicles.Index()
        where vehicle.Item.History.EndsOnRepeat
        from track in vehicle.Item.History.Tracks
        let standstill = Standstill.AtEndOf(track.Value, vehicle.Item.InServiceDay)
        where standstill is not null
        select new StandingCounter(vehicle.Index, track.Key, standstill);

    /// <summary>Null if the standing vehicles had no claims to go by.</summary>
    private static Verdict? Judge(List<ClaimsAtStop> claims)
    {
        var pace = claims.Sum(own => own.Before) / Math.Max(1, claims.Sum(own => own.DaysBefore));
        var logRatios = claims.ConvertAll(own => own.LogRatioOfRunning(pace));
        double LogChanceOfClaims(double share) =>
            logRatios.Sum(ratio => LogMath.Add(Math.Log(share) + ratio, Math.Log(1 - share)));

        var likeliest = Shares.MaxBy(option => Math.Log(option.Chance) + LogChanceOfClaims(option.Share));
        return pace == 0 ? null : new Verdict(pace, likeliest.Share);
    }

    private ClaimsAtStop ClaimsAround(StandingCounter stop, FleetVehicle vehicle)
    {
        bool Wears(Subject part) =>
            _components.GetValueOrDefault(part.Name)?.Scale is { } scale
            && (scale == stop.Counter || CounterUnits.Factor(scale, stop.Counter) is not null);

        var since = stop.Standstill.Since;
        var before = new DaySpan(Math.Max(vehicle.InServiceDay, since - Days.PerYear), since);
        var after = new DaySpan(
            since + WorkshopDays,
            Math.Min(Math.Min(stop.Standstill.Last.Day, _claimsUntil), vehicle.RetiredDay)
        );
        var failures = vehicle
            .History.Events.Outline()
            .Where(one => one.Event.Kind == EventKind.Failure && Wears(one.Subject));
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
    private sealed record ClaimsAtStop(int Before, double DaysBefore, int After, double DaysAfter)
    {
        /// <summary>The ln of how much likelier its claims are if it runs than if it stands.</summary>
        public double LogRatioOfRunning(double pace) =>
            -After * Math.Log(ParkedPace) - (1 - ParkedPace) * pace * DaysAfter;
    }

    /// <summary>What the standing vehicles show together: their earlier claims a day, and the share that runs.</summary>
    private sealed record Verdict(double Pace, double Share)
    {
        public double ChanceOfRunning(ClaimsAtStop claims) =>
            1 / (1 + (1 - Share) / Share * Math.Exp(-claims.LogRatioOfRunning(Pace)));
    }
}
