using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Vehicles;

/// <summary>
/// Gives each vehicle its day of entry into service. One that is known only by its build date gets a wait from the
/// fleet's own distribution of waits. Where the older vehicles have their dates, a young one without is likely unsold.
/// </summary>
/// <param name="fleet">Histories that all have a declaration.</param>
internal sealed class ServiceDates(List<VehicleHistory> fleet)
{
    private readonly double[] _knownWaits = [.. fleet.Select(KnownWaitDays).OfType<double>().Order()];

    private readonly Lazy<double[]> _deliveryDays = new(() =>
        [.. fleet.Select(history => history.Declaration!.InServiceAt).OfType<DateTime>().Select(Days.Of).Order()]
    );

    private SalesRecord Sales => field ??= SalesRecord.Of(fleet, _knownWaits);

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
                : ImputeDay(history, shares);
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

    private double ImputeDay(VehicleHistory history, EvenSequence shares)
    {
        var record = history.Declaration!;
        var builtDay = Days.Of(record.BuiltAt!.Value);
        var retiredDay = record.RetiredAt is { } retired ? Days.Of(retired) : double.PositiveInfinity;

        // The vehicle was in service by its first event, and by its retirement.
        var longestWait = Math.Min(history.FirstEventDay, retiredDay) - builtDay;
        var possibleWaits = new ArraySegment<double>(_knownWaits, 0, WaitsBelow(longestWait));
        if (possibleWaits.Count == 0)
        {
            return builtDay;
        }

        // Had the wait ended by now, its date would be on record, but for the share of dates that are missing.
        var (knownUntil, missingShare) = Sales;
        var ended = Math.Min(1, (double)WaitsBelow(knownUntil - builtDay) / possibleWaits.Count);
        var chanceOfEnded = missingShare * ended;
        var drawn = shares.Next() * (chanceOfEnded + 1 - ended);
        var share = drawn < chanceOfEnded ? drawn / missingShare : ended + drawn - chanceOfEnded;

        return builtDay + Tails.Quantile(possibleWaits, Math.Min(1, share));
    }

    private int WaitsBelow(double days)
    {
        var found = Array.BinarySearch(_knownWaits, days);
        return found < 0 ? ~found : found;
    }

    /// <summary>How far, and how well, the fleet's dates of entry into service are kept.</summary>
    /// <param name="KnownUntil">The newest such date, but no later than the newest build, as it may be a plan.</param>
    /// <param name="MissingShare">Among the vehicles that are too old to be waiting still; 1 if there are none.</param>
    private sealed record SalesRecord(double KnownUntil, double MissingShare)
    {
        /// <summary>A vehicle that is older than this share of the waits is taken to be in service.</summary>
        private const double UsualWaits = 0.95;

        /// <param name="fleet">With at least one known wait.</param>
        public static SalesRecord Of(List<VehicleHistory> fleet, double[] sortedWaits)
        {
            var built = fleet
                .Select(history => history.Declaration!)
                .Where(record => record.BuiltAt is not null && !UnknownDelivery.IsOf(record))
                .ToList();
            var knownUntil = Math.Min(
                Days.Of(built.Max(record => record.InServiceAt)!.Value),
                Days.Of(built.Max(record => record.BuiltAt)!.Value)
            );

            var lastOldDay = knownUntil - Tails.Quantile(sortedWaits, UsualWaits);
            var old = built.FindAll(record => Days.Of(record.BuiltAt!.Value) < lastOldDay);
            var undated = old.Count(record => record.InServiceAt is null);

            return new SalesRecord(knownUntil, (undated + 1.0) / (old.Count + 1));
        }
    }
}
