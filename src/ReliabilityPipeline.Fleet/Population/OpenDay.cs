using System.Runtime.InteropServices;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>
/// The day whose records are still coming in. All through it, results rest on the readings known at its start and look
/// ahead from its end, so that a record changes only the part that it names.
/// </summary>
/// <param name="Start">Midnight.</param>
internal sealed record OpenDay(DateTime Start)
{
    /// <summary>The rest of the day counts as watched, which in a shorter history would dilute the rates.</summary>
    private const double ShortestHistoryDays = 100;

    /// <summary>Readings that would correct the fleet's usage by more than this share of it do not wait.</summary>
    private const double ToleratedError = 0.01;

    /// <summary>Its last millisecond.</summary>
    public DateTime End => Start.AddDays(1).AddMilliseconds(-1);

    /// <summary>Null if the newest day is over, or if waiting for its end would matter.</summary>
    /// <param name="others">The records of no vehicle.</param>
    public static OpenDay? Of(FleetClock clock, List<FleetVehicle> vehicles, List<FieldRecord> others)
    {
        if (clock.AsOf is not { } newest)
        {
            return null;
        }

        // A bare date stands for its whole day. But a reading at midnight ends the day before, and so opens this one.
        bool IsReadAtMidnight(FleetVehicle vehicle) =>
            vehicle.History.NewestEvent is { Type: UsageRecord.TypeName } reading && reading.At == newest;
        if (newest == newest.Date && !vehicles.Exists(IsReadAtMidnight))
        {
            return null;
        }

        var isVouchedFor = clock.Completions.Any(completion => completion.Until >= newest);
        var oldDay = Days.Of(newest.Date) - ShortestHistoryDays;
        var isLong =
            vehicles.Exists(vehicle => vehicle.History.FirstEventDay <= oldDay)
            || others.OfType<IssueRecord>().Any(issue => Days.Of(issue.At) <= oldDay);
        var day = new OpenDay(newest.Date);
        return newest <= day.End && isLong && !isVouchedFor && day.IsForeseen(vehicles) ? day : null;
    }

    /// <summary>The vehicle without the readings that came on this day.</summary>
    public FleetVehicle AtStart(FleetVehicle vehicle) =>
        vehicle.History.NewestEvent?.At.Date == Start
            ? vehicle with
            {
                History = vehicle.History.BeforeNewestDay,
            }
            : vehicle;

    /// <summary>Whether the earlier readings foretell this day's, on every counter.</summary>
    private bool IsForeseen(List<FleetVehicle> vehicles)
    {
        var slack = new Dictionary<string, double>();
        foreach (var vehicle in vehicles)
        {
            var isReadToday = vehicle.History.NewestEvent?.At.Date == Start;
            var earlier = isReadToday ? vehicle.History.BeforeNewestDay : vehicle.History;
            foreach (var (counter, track) in vehicle.History.Tracks)
            {
                var usage = track.Values[^1] - track.StartValue;
                var foretold =
                    earlier == vehicle.History
                        ? usage
                        : Foretold(earlier.Tracks.GetValueOrDefault(counter), track.Days[^1], vehicle.InServiceDay);
                ref var left = ref CollectionsMarshal.GetValueRefOrAddDefault(slack, counter, out _);
                left = left + ToleratedError * usage - Math.Abs(foretold - usage);
            }
        }

        return slack.Values.All(left => left >= 0);
    }

    private static double Foretold(CounterTrack? track, double day, double origin) =>
        track is null ? 0 : track.ValueAt(day, origin, track.RecentRate(origin) ?? 0) - track.StartValue;
}
