using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>What one vehicle's own readings say of a scale.</summary>
/// <param name="Rate">Usage per day; null if there are no readings, or they span too short a time.</param>
internal readonly record struct OwnReadings(CounterTrack? Track, double? Rate)
{
    public bool IsFromFailuresOnly => Track is { IsFromFailuresOnly: true };
}

/// <summary>
/// Chooses the distribution of rates for vehicles that have none. Vehicles that report of their own accord are the
/// best guide. Failing those, the rates read at failures have to do.
/// </summary>
internal sealed class RatesToImpute
{
    /// <summary>So many vehicles that report of their own accord give a distribution without the claimants.</summary>
    private const int EnoughReporters = 20;

    private readonly RateDistribution _asRead;
    private readonly ClaimantRates? _fromClaims;

    /// <summary>The newest day on which a claim brought a reading.</summary>
    private readonly double _claimsUntil;

    /// <param name="readings">In the order of the vehicles.</param>
    public RatesToImpute(IReadOnlyList<FleetVehicle> vehicles, OwnReadings[] readings, HistoryOptions options)
    {
        var withRate = Array.FindAll(readings, own => own.Rate is not null);
        var reporters = Array.FindAll(withRate, own => !own.IsFromFailuresOnly);
        var guides = reporters.Length >= EnoughReporters ? reporters : withRate;
        _asRead = RateDistribution.EquallyWeighted([.. guides.Select(own => own.Rate!.Value).Order()]);

        var claimants = Array.FindAll(guides, own =>
            own is { IsFromFailuresOnly: true, Rate: > 0 } && own.Track!.Values[0] > 0
        );
        if (claimants.Length < ClaimantRates.MinClaimants || !options.CorrectsClaimantRates)
        {
            return;
        }

        _claimsUntil = claimants.Max(own => own.Track!.Days[^1]);
        var silentDays = vehicles
            .Where((_, index) => readings[index].Track is null)
            .Select(DaysSilent)
            .Where(days => days > 0);
        var firstClaims = Array.ConvertAll(claimants, own => new Claimant(own.Rate!.Value, own.Track!.Values[0]));
        _fromClaims = new ClaimantRates(firstClaims, [.. silentDays]);
    }

    public bool IsEmpty => _asRead.IsEmpty;

    public bool RestOnClaims => _fromClaims is not null;

    public RateDistribution For(FleetVehicle vehicle) => _fromClaims?.AfterSilence(DaysSilent(vehicle)) ?? _asRead;

    private double DaysSilent(FleetVehicle vehicle) =>
        Math.Min(_claimsUntil, vehicle.RetiredDay) - vehicle.InServiceDay;
}
