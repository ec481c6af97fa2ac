using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Removals;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>
/// Notices where a component's claims seem to cover less time than its fleet does. Time without claims on record would
/// otherwise count as time without failures.
/// </summary>
internal static class ClaimSilences
{
    /// <summary>So many claims in a year give a pace that a silence can be held against.</summary>
    private const int ClaimsOfPace = 10;

    /// <summary>Where three claims are expected, none comes one time in twenty.</summary>
    private const double MostClaimsMissed = 3;

    /// <summary>
    /// The day up to which failures count as recorded. A stock count moves the clock, but does not vouch for a silence
    /// that the past year's claims make unlikely.
    /// </summary>
    public static double RecordedUntil(FleetSnapshot fleet, IEnumerable<Removal> removals)
    {
        var silentDays = fleet.AsOfDay - fleet.NewestRecordDay;
        if (silentDays <= 0)
        {
            return double.PositiveInfinity;
        }

        var days = removals.Select(removal => Days.Of(removal.First.At));
        var pastYear = days.Where(day => day > fleet.NewestRecordDay - Days.PerYear).ToList();
        var spanDays = Math.Max(Days.PerMonth, fleet.NewestRecordDay - pastYear.DefaultIfEmpty().Min());
        var isUnlikely = pastYear.Count >= ClaimsOfPace && pastYear.Count * silentDays / spanDays > MostClaimsMissed;
        return isUnlikely ? fleet.NewestRecordDay : double.PositiveInfinity;
    }
}
