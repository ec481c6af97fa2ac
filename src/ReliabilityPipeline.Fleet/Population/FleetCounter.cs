using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>One scale across the fleet: each vehicle's odometer, imputed where it has no readings.</summary>
internal sealed class FleetCounter
{
    /// <summary>A lone absurd reading looks fine within its own vehicle; only the fleet shows it up.</summary>
    private const double AbsurdRatio = 1000;

    /// <summary>With fewer rates, one absurd rate would carry the median with it.</summary>
    private const int MinRatesForMedian = 3;

    private readonly FleetSnapshot _fleet;
    private readonly Odometer[] _odometers;
    private readonly IReadOnlyList<FleetVehicle> _vehicles;

    /// <param name="checkpointDay">Leaves out the later readings.</param>
    public FleetCounter(string name, FleetSnapshot fleet, double? checkpointDay = null)
    {
        Name = name;
        _fleet = fleet;

        var vehicles = fleet.Vehicles;
        _vehicles = vehicles;
        OwnReadings[] readings = [.. vehicles.Select(vehicle => ReadingsOf(vehicle, checkpointDay))];
        DropAbsurd(readings, vehicles);

        var fleetRates = new RatesToImpute(vehicles, readings, fleet.Options);
        RestsOnClaims = fleetRates.RestOnClaims;
        HasRates = !fleetRates.IsEmpty;

        // Taken in order of age, so that the vehicles of every age get an even spread of rates.
        var byAge = Enumerable.Range(0, vehicles.Count).OrderBy(index => vehicles[index].InServiceDay);
        var shares = new EvenSequence((Math.Sqrt(5) - 1) / 2);
        _odometers = new Odometer[vehicles.Count];
        foreach (var index in byAge)
        {
            var own = readings[index];
            var rate = own.Rate ?? ImputedRate(own, fleetRates.For(vehicles[index]), shares);
            _odometers[index] = new Odometer(own.Track, vehicles[index].InServiceDay, rate);
        }
    }

    public string Name { get; }

    public bool IsCalendar => Name == ComponentRecord.CalendarScale;

    /// <summary>Whether any vehicle's rate of usage is known.</summary>
    public bool HasRates { get; }

    /// <summary>Whether the readings came with claims, so that the vehicles that have one are the heavy users.</summary>
    public bool RestsOnClaims { get; }

    /// <summary>Warnings about the readings that are not used.</summary>
    public IReadOnlyList<string> Doubts => field ??= ReadingDoubts.Of(_fleet, this);

    public Odometer this[int vehicle] => _odometers[vehicle];

    /// <summary>Set for a vehicle that has no readings of its own.</summary>
    public Finding? FindingOn(int vehicle) =>
        IsCalendar || _odometers[vehicle].Track is not null
            ? null
            : LackOfReadings(_vehicles[vehicle], _odometers[vehicle].Rate);

    private OwnReadings ReadingsOf(FleetVehicle vehicle, double? checkpointDay)
    {
        if (IsCalendar)
        {
            return new OwnReadings(Track: null, Rate: 1);
        }

        var tracks = checkpointDay is null ? vehicle.History.Tracks : vehicle.History.MonthlyTracks;
        var whole = CounterUnits.Track(tracks, Name);
        var track = checkpointDay is { } day ? whole?.AtCheckpoint(day) : whole;
        return new OwnReadings(track, track?.RecentRate(vehicle.InServiceDay));
    }

    private static void DropAbsurd(OwnReadings[] readings, IReadOnlyList<FleetVehicle> vehicles)
    {
        double[] movingRates = [.. readings.Select(own => own.Rate).OfType<double>().Where(rate => rate > 0).Order()];
        if (movingRates.Length < MinRatesForMedian)
        {
            return;
        }

        var absurdRate = AbsurdRatio * Tails.Quantile(movingRates, 0.5);
        for (var index = 0; index < readings.Length; index++)
        {
            if (readings[index].Track is not { } track)
            {
                continue;
            }

            var daysInService = track.Days[^1] - vehicles[index].InServiceDay + 1;
            if (track.Values[^1] - track.StartValue > absurdRate * daysInService)
            {
                readings[index] = new OwnReadings(Track: null, Rate: null);
            }
        }
    }

    /// <summary>Silent vehicles are spread over the fleet's rates. One read only briefly gets the median.</summary>
    private static double ImputedRate(OwnReadings own, RateDistribution fleetRates, EvenSequence shares)
    {
        if (fleetRates.IsEmpty)
        {
            return 0;
        }

        return fleetRates.Quantile(own.Track is null ? shares.Next() : 0.5);
    }

    private Finding LackOfReadings(FleetVehicle vehicle, double rate)
    {
        var wasAbsurd = CounterUnits.Track(vehicle.History.Tracks, Name) is not null;
        var lack = wasAbsurd
            ? $"only {Name} readings over {AbsurdRatio} times the fleet's usual rate"
            : $"no trusted {Name} reading";
        var problem = $"vehicle '{vehicle.History.Id}' has {lack}";
        if (!HasRates)
        {
            var refusal = $"{problem}, and no other vehicle has a rate to impute from";
            return Finding.On(vehicle.Record, FindingKind.SetAside, refusal);
        }

        var imputation = $"{problem}; {rate:0.###} a day is imputed from the fleet's rates";
        return Finding.On(vehicle.Record, FindingKind.Imputed, imputation);
    }
}
