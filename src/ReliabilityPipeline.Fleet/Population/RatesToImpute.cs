using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;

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
internal static class RatesToImpute
{
    /// <summary>So many vehicles that report of their own accord give a distribution without the claimants.</summary>
    private const int EnoughReporters = 20;

    /// <param name="readings">In the order of the fleet's vehicles.</param>
    public static RateDistribution Of(FleetSnapshot fleet, string scale, OwnReadings[] readings, double asOf)
    {
        var withRate = readings.Where(own => own.Rate is not null).ToList();
        var reporters = withRate.FindAll(own => !own.IsFromFailuresOnly);
        if (reporters.Count >= EnoughReporters)
        {
            return EquallyWeighted(reporters);
        }

        var claimants = withRate.FindAll(own => own.IsFromFailuresOnly);
        if (claimants.Count == 0 || !fleet.Options.CorrectsClaimantRates)
        {
            return EquallyWeighted(withRate);
        }

        return CorrectedForClaiming(fleet, scale, readings, claimants, asOf);
    }

    private static RateDistribution EquallyWeighted(List<OwnReadings> readings) =>
        RateDistribution.EquallyWeighted([.. readings.Select(own => own.Rate!.Value).Order()]);

    private static RateDistribution CorrectedForClaiming(
        FleetSnapshot fleet,
        string scale,
        OwnReadings[] readings,
        List<OwnReadings> claimants,
        double asOf
    )
    {
        // A claim can come for as long as any component on this scale is covered.
        var covers = fleet
            .Components.Values.Where(component => component.Scale == scale)
            .Select(component => component.Coverage)
            .DefaultIfEmpty()
            .ToList();
        var coveredDays = covers.Max(cover => cover?.Months * Days.PerMonth ?? double.PositiveInfinity);
        var coveredUsage = covers.Max(cover => cover?.Usage ?? double.PositiveInfinity);

        var daysWatched = new List<double>();
        var silentDays = new List<double>();
        foreach (var (index, vehicle) in fleet.Vehicles.Index())
        {
            var daysInService = Math.Min(asOf, vehicle.RetiredDay) - vehicle.InServiceDay;
            var days = Math.Min(coveredDays, daysInService);
            if (days <= 0)
            {
                continue;
            }

            daysWatched.Add(days);
            if (readings[index].Track is null)
            {
                silentDays.Add(days);
            }
        }

        var firstClaims = claimants.ConvertAll(own => new Claimant(own.Rate!.Value, own.Track!.Values[0]));
        return ClaimantRates.OfSilentVehicles(firstClaims, daysWatched, silentDays, coveredUsage);
    }
}
