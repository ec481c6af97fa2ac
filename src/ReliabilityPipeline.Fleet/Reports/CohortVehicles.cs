using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>A vehicle that still carries a part of a bad cohort.</summary>
/// <param name="Chance">That such a part fails within <see cref="CohortVehicles.DaysAhead"/> days.</param>
/// <param name="PartAge">Of its oldest such part, on the component's scale.</param>
/// <param name="IsAgeEstimated">It has no reading, so it is taken to be used like the average vehicle.</param>
/// <param name="InServiceAt">Null where no sale or delivery is on record.</param>
public sealed record VehicleAtRisk(
    string Vehicle,
    double Chance,
    double PartAge,
    bool IsAgeEstimated,
    string? Model,
    string? Depot,
    DateOnly? BuiltAt,
    DateOnly? InServiceAt,
    string Component,
    string Cohort
);

/// <summary>Lists the vehicles to inspect or call in for a rate alert.</summary>
/// <remarks>
/// Their risk is a Weibull through the cohort's failures, which takes its shape from all parts while those are few.
/// Each vehicle is played
/// by itself and then let go, so they may come from a fleet that is too large to hold.
/// </remarks>
public sealed class CohortVehicles
{
    /// <summary>About as long as it takes to call the vehicles in.</summary>
    public const int DaysAhead = 90;

    private readonly ComponentHistory _source;
    private readonly Func<VehicleRecord, PartOrigin, bool> _isInCohort;
    private readonly string _cohort;
    private readonly WeibullProfile _curve;
    private readonly double _ratio;
    private readonly double _usualRate;

    private CohortVehicles(DemandHistory history, RateEvidence alert)
    {
        _source = history.Source;
        _isInCohort = alert.Cohort!.Membership();
        _cohort = alert.Cohort.ToString();

        double AgeAtStart(PartLife life) => _source.UsageAt(life, Days.Of(alert.Since)) - life.FittedAt;
        var lives = CohortReport.LivesBehind(history, alert).ToList();
        var failures = lives.Count(watched => watched.Ending == VisitCause.Failure);
        _curve = MethodChoice.ShowsStructure(failures) ? new WeibullProfile(lives) : history.Profile;
        var expected = lives.Sum(watched =>
            watched.Life.Count * _curve.HazardBetween(AgeAtStart(watched.Life), watched.ExitAge)
        );
        _ratio = expected > 0 ? failures / expected : 1;

        var standIns = _source.StandIns;
        _usualRate =
            standIns.Sum(standIn => standIn.Count * _source.Counter[standIn.Vehicle].Rate)
            / standIns.Sum(standIn => standIn.Count);
    }

    /// <summary>The likeliest to fail first. None for an alert about the whole fleet.</summary>
    /// <param name="vehicles">All the fleet's, each for itself.</param>
    public static List<VehicleAtRisk> Of(
        ComponentHistory history,
        RateEvidence alert,
        IEnumerable<FleetVehicle> vehicles
    )
    {
        if (alert.Cohort is null || DemandHistory.Of(history).Lives.Count == 0)
        {
            return [];
        }

        var cohort = new CohortVehicles(DemandHistory.Of(history), alert);
        var running = vehicles.Where(vehicle =>
            vehicle.RetiredDay > history.AsOfDay && history.Family.IsCarriedBy(vehicle)
        );
        var atRisk = running.Select(cohort.Assess).OfType<VehicleAtRisk>();
        return
        [
            .. atRisk
                .OrderByDescending(vehicle => vehicle.Chance)
                .ThenBy(vehicle => vehicle.Vehicle, StringComparer.Ordinal),
        ];
    }

    private static DateOnly? DateOf(double? day) => day is null ? null : DateOnly.FromDateTime(Days.ToTime(day.Value));

    /// <summary>Null if none of its parts is in the cohort.</summary>
    private VehicleAtRisk? Assess(FleetVehicle vehicle)
    {
        var isCalendar = _source.Counter.IsCalendar;
        var track = isCalendar ? null : CounterUnits.Track(vehicle.History.Tracks, _source.Component.Scale);
        var odometer = new Odometer(track, vehicle.InServiceDay, track?.RecentRate(vehicle.InServiceDay) ?? _usualRate);

        var fitted = _source.PartsOn(vehicle, odometer);
        var ages = fitted.Ages.Where((_, part) => _isInCohort(vehicle.Record, fitted.Origins[part])).ToList();
        if (ages.Count == 0)
        {
            return null;
        }

        var today = _source.AsOfDay;
        var usage = odometer.At(Math.Min(today + DaysAhead, vehicle.RetiredDay)) - odometer.At(today);
        var hazard = _ratio * ages.Sum(age => _curve.HazardBetween(age, age + usage));
        var record = vehicle.Record;
        return new VehicleAtRisk(
            record.Vehicle,
            Chance: Math.Round(1 - Math.Exp(-hazard), 5),
            Math.Round(ages.Max()),
            IsAgeEstimated: track is null && !isCalendar,
            record.Model,
            record.Depot,
            DateOf(vehicle.BuiltDay),
            DateOf(record.InServiceAt is null ? null : vehicle.InServiceDay),
            _source.Component.Component,
            _cohort
        );
    }
}
