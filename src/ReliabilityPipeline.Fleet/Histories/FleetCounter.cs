using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>One scale across the fleet: each vehicle's odometer, imputed where it has no readings.</summary>
internal sealed class FleetCounter
{
    /// <summary>A lone absurd reading looks fine within its own vehicle; only the fleet shows it up.</summary>
    private const double AbsurdRatio = 1000;

    private readonly Odometer[] _odometers;
    private readonly Dictionary<int, Finding> _findings = [];

    public FleetCounter(string name, FleetSnapshot fleet)
    {
        (Name, var vehicles) = (name, fleet.Vehicles);
        _odometers = new Odometer[vehicles.Count];
        CounterTrack?[] tracks =
        [
            .. vehicles.Select(vehicle => IsCalendar ? null : vehicle.History.Tracks.GetValueOrDefault(name)),
        ];
        double?[] rates =
        [
            .. tracks.Select((track, i) => IsCalendar ? 1 : track?.RecentRate(vehicles[i].InServiceDay)),
        ];
        double[] moving = [.. rates.OfType<double>().Where(rate => rate > 0).Order()];
        var ceiling = moving.Length >= 3 ? AbsurdRatio * Tails.Quantile(moving, 0.5) : double.PositiveInfinity;
        for (var i = 0; i < tracks.Length; i++)
        {
            if (tracks[i]?.Values[^1] > ceiling * (tracks[i]?.Days[^1] - vehicles[i].InServiceDay + 1))
            {
                (tracks[i], rates[i]) = (null, null);
            }
        }

        var known = RatesToImpute(fleet, tracks, rates);
        HasRates = known.Length > 0;
        var shares = new EvenSequence((Math.Sqrt(5) - 1) / 2);
        foreach (var i in Enumerable.Range(0, vehicles.Count).OrderBy(i => vehicles[i].InServiceDay))
        {
            var rate = rates[i]
                ?? (HasRates ? ClaimantRates.Quantile(known, tracks[i] is null ? shares.Next() : 0.5) : 0);
            _odometers[i] = new Odometer(tracks[i], vehicles[i].InServiceDay, rate);
            if (tracks[i] is not null || IsCalendar)
            {
                continue;
            }

            var lack = vehicles[i].History.Tracks.ContainsKey(name)
                ? $"only {name} readings over {AbsurdRatio} times the fleet's usual rate"
                : $"no trusted {name} reading";
            _findings[i] = HasRates
                ? Finding.On(
                    vehicles[i].Record,
                    FindingKind.Imputed,
                    $"vehicle '{vehicles[i].History.Id}' has {lack}; {rate:0.###} a day is imputed from the fleet's rates"
                )
                : Finding.On(
                    vehicles[i].Record,
                    FindingKind.SetAside,
                    $"vehicle '{vehicles[i].History.Id}' has {lack}, and no other vehicle has a rate to impute from"
                );
        }
    }

    public string Name { get; }

    public bool IsCalendar => Name == ComponentRecord.CalendarScale;

    /// <summary>Whether any vehicle's rate of usage is known.</summary>
    public bool HasRates { get; }

    public Odometer this[int vehicle] => _odometers[vehicle];

    /// <summary>Set for a vehicle that has no readings of its own.</summary>
    public Finding? FindingOn(int vehicle) => _findings.GetValueOrDefault(vehicle);

    /// <summary>Vehicles that report of their own accord are the best guide. Failing those, the rates read at failures have to do.</summary>
    private (double Rate, double Share)[] RatesToImpute(FleetSnapshot fleet, CounterTrack?[] tracks, double?[] rates)
    {
        var read = Enumerable
            .Range(0, rates.Length)
            .Where(i => rates[i] is not null)
            .ToLookup(i => tracks[i] is { IsFromFailuresOnly: true });
        if (read[false].Count() >= 20 || !read[true].Any() || !fleet.Options.CorrectsClaimantRates)
        {
            double[] plain =
            [
                .. (read[false].Count() >= 20 ? read[false] : read.SelectMany(group => group))
                    .Select(i => rates[i]!.Value)
                    .Order(),
            ];
            return [.. plain.Select((rate, i) => (rate, (i + 1.0) / plain.Length))];
        }

        // A claim can come for as long as any component on this scale is covered.
        var covers = fleet
            .Components.Values.Where(component => component.Scale == Name)
            .Select(component => component.Coverage)
            .DefaultIfEmpty()
            .ToList();
        var coveredDays = covers.Max(cover => cover?.Months * Days.PerMonth ?? double.PositiveInfinity);
        var watched = fleet
            .Vehicles.Select(
                (vehicle, i) =>
                    (
                        Days: Math.Min(coveredDays, Math.Min(fleet.AsOfDay, vehicle.RetiredDay) - vehicle.InServiceDay),
                        IsSilent: tracks[i] is null
                    )
            )
            .Where(vehicle => vehicle.Days > 0)
            .ToList();
        return ClaimantRates.OfSilentVehicles(
            [.. read[true].Select(i => (rates[i]!.Value, tracks[i]!.Values[0]))],
            [.. watched.Select(vehicle => vehicle.Days)],
            [.. watched.Where(vehicle => vehicle.IsSilent).Select(vehicle => vehicle.Days)],
            covers.Max(cover => cover?.Usage ?? double.PositiveInfinity)
        );
    }
}
