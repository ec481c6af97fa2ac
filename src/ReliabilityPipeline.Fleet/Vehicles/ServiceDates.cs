using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>
/// Gives each vehicle its day of entry into service. One that is known only by its build date gets a wait from the
/// fleet's own distribution of waits.
/// </summary>
/// <param name="fleet">Histories that all have a declaration.</param>
internal sealed class ServiceDates(List<VehicleHistory> fleet)
{
    private readonly double[] _knownWaits = [.. fleet.Select(KnownWaitDays).OfType<double>().Order()];

    private readonly Lazy<double[]> _deliveryDays = new(() =>
        [.. fleet.Select(history => history.Declaration!.InServiceAt).OfType<DateTime>().Select(Days.Of).Order()]
    );

    /// <param name="declared">The fleet's own, or more of its vehicles.</param>
    public List<FleetVehicle> Assign(List<VehicleHistory> declared, ICollection<Finding> findings)
    {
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

            var isUnknown = UnknownDelivery.IsOf(record);
            var imputed = isUnknown
                ? UnknownDelivery.DayAmong(_deliveryDays.Value, history, shares.Next())
                : ImputeDay(history, _knownWaits, shares);
            if (imputed is not { } day)
            {
                findings.Add(Finding.On(record, FindingKind.SetAside, $"nothing dates vehicle '{history.Id}'"));
                continue;
            }

            vehicles.Add(new FleetVehicle(history, day));

            var source = isUnknown ? "the rest of the fleet" : "its build date";
            var message = $"vehicle '{history.Id}' has no in-service date; {Days.Text(day)} is imputed from {source}";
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
