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
    private readonly RatesToImpute _fleetRates;
    private readonly double _absurdRate;

    /// <summary>That of the sample, which has the odometers before <see cref="_first"/>.</summary>
    private readonly FleetCounter? _basis;
    private readonly int _first;
    private readonly Odometer[] _odometers;

    /// <param name="checkpointDay">Leaves out the later readings.</param>
    /// <param name="basis">The same counter on the fleet's basis, unless the fleet is that.</param>
    public FleetCounter(string name, FleetSnapshot fleet, double? checkpointDay, FleetCounter? basis)
    {
        Name = name;
        _fleet = fleet;
        _basis = basis;
        _first = basis?._odometers.Length ?? 0;

        FleetVehicle[] vehicles = [.. fleet.Vehicles.Skip(_first)];
        var readings = Array.ConvertAll(vehicles, vehicle => ReadingsOf(vehicle, checkpointDay));
        _absurdRate = basis?._absurdRate ?? AbsurdRate(readings);
        DropAbsurd(readings, vehicles);
        _fleetRates = basis?._fleetRates ?? new RatesToImpute(vehicles, readings, fleet.Options);

        // Taken in order of age, so that the vehicles of every age get an even spread of rates.
        var byAge = Enumerable.Range(0, vehicles.Length).OrderBy(index => vehicles[index].InServiceDay);
        var shares = new EvenSequence((Math.Sqrt(5) - 1) / 2);
        _odometers = new Odometer[vehicles.Length];
        foreach (var index in byAge)
        {
            var own = readings[index];
            var rate = own.Rate ?? ImputedRate(own, _fleetRates.For(vehicles[index]), shares);
            _odometers[index] = new Odometer(own.Track, vehicles[index].InServiceDay, rate);
        }
    }

    public string Name { get; }

    public bool IsCalendar => Name == ComponentRecord.CalendarScale;

    /// <summary>Whether any vehicle's rate of usage is known.</summary>
    public bool HasRates => !_fleetRates.IsEmpty;

    /// <summary>Whether the readings came with claims, so that the vehicles that have one are the heavy users.</summary>
    public bool RestsOnClaims => _fleetRates.RestOnClaims;

    /// <summary>Warnings about the readings that are not used.</summary>
    public IReadOnlyList<string> Doubts => field ??= _basis?.Doubts ?? ReadingDoubts.Of(_fleet, this);

    public Odometer this[int vehicle] => vehicle < _first ? _basis![vehicle] : _odometers[vehicle - _first];

    /// <summary>Set for a vehicle that has no readings of its own.</summary>
    public Finding? FindingOn(int vehicle) =>
        IsCalendar || this[vehicle].Track is not null
            ? null
            : LackOfReadings(_fleet.Vehicles[vehicle], this[vehicle].Rate);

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

    private static double AbsurdRate(OwnReadings[] readings)
    {
        double[] movingRates = [.. readings.Select(own => own.Rate).OfType<double>().Where(rate => rate > 0).Order()];
        return movingRates.Length < MinRatesForMedian
            ? double.PositiveInfinity
            : AbsurdRatio * Tails.Quantile(movingRates, 0.5);
    }

    private void DropAbsurd(OwnReadings[] readings, FleetVehicle[] vehicles)
    {
        for (var index = 0; index < readings.Length; index++)
        {
            if (readings[index].Track is not { } track)
            {
                continue;
            }

            var daysInService = track.Days[^1] - vehicles[index].InServiceDay + 1;
            if (track.Values[^1] - track.StartValue > _absurdRate * daysInService)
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
