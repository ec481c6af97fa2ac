using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>
/// Gives each vehicle its day of entry into service. One that is known only by its build date gets a wait from the
/// fleet's own distribution of waits.
/// </summary>
internal static class ServiceDates
{
    /// <param name="declared">Histories that all have a declaration.</param>
    public static List<FleetVehicle> Assign(List<VehicleHistory> declared, ICollection<Finding> findings)
    {
        double[] knownWaits = [.. declared.Select(KnownWaitDays).OfType<double>().Order()];
        var shares = new EvenSequence(Math.Sqrt(2));

        var vehicles = new List<FleetVehicle>(declared.Count);
        foreach (var history in declared)
        {
            var record = history.Declaration!;
            if (record.InServiceAt is { } inService)
            {
                vehicles.Add(new FleetVehicle(history, Days.Of(inService)));
                continue;
            }

            var day = ImputeDay(history, knownWaits, shares);
            vehicles.Add(new FleetVehicle(history, day));

            var message =
                $"vehicle '{history.Id}' has no in-service date; {Days.Text(day)} is imputed from its build date";
            findings.Add(Finding.On(record, FindingKind.Imputed, message));
        }

        return vehicles;
    }

    /// <summary>From build to service; null unless both dates are known.</summary>
    private static double? KnownWaitDays(VehicleHistory history) =>
        (history.Declaration!.InServiceAt - history.Declaration.BuiltAt)?.TotalDays;

    private static double ImputeDay(VehicleHistory history, double[] sortedWaits, EvenSequence shares)
    {
        var record = history.Declaration!;
        var builtDay = Days.Of(record.BuiltAt!.Value);
        var retiredDay = record.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity;

        // The vehicle was in service by its first event, and by its retirement.
        var longestWait = Math.Min(history.FirstEventDay, retiredDay) - builtDay;
        var found = Array.BinarySearch(sortedWaits, longestWait);
        var possibleWaits = new ArraySegment<double>(sortedWaits, 0, found < 0 ? ~found : found);

        var wait = possibleWaits.Count > 0 ? Tails.Quantile(possibleWaits, shares.Next()) : 0;
        return builtDay + wait;
    }
}
