using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Usage;

namespace ReliabilityPipeline.Fleet.Learning.Replay;

/// <summary>
/// The watched parts as they stood on a past day, each vehicle running on at its rate of the year before. Deliveries
/// within the horizon count as planned; retirements were not known.
/// </summary>
internal sealed class FleetOnDate
{
    /// <summary>A shorter past gives no rate worth having, and the vehicle's usual one stands in.</summary>
    private const double ShortestRateDays = 30;

    private readonly DemandHistory _history;
    private readonly ExposureTable? _table;

    /// <summary>Found once for all dates.</summary>
    private readonly List<WatchedVehicle> _vehicles = [];

    /// <param name="table">Gives vehicles and parts their classes; null where nothing sets them apart.</param>
    public FleetOnDate(DemandHistory history, ExposureTable? table)
    {
        _history = history;
        _table = table;

        var source = history.Source;
        foreach (
            var places in Enumerable.Range(0, history.Lives.Count).GroupBy(place => history.Lives[place].Life.Vehicle)
        )
        {
            _vehicles.Add(
                new WatchedVehicle(
                    places.Key,
                    [.. places],
                    Copies: source.StandIns[source.PlaceOf(places.Key)].Count,
                    FromDay: places.Min(place => history.Lives[place].Life.From.Day),
                    source.WindowOn(places.Key).CoverEndDay
                )
            );
        }
    }

    public FleetState On(double day)
    {
        var groups = new List<VehicleGroup>();
        var parts = new List<PartLife>();
        foreach (var vehicle in _vehicles.Where(vehicle => vehicle.FromDay < day + _history.HorizonDays))
        {
            var start = Math.Max(day, vehicle.FromDay);
            parts.Clear();
            foreach (var place in vehicle.Lives)
            {
                var life = _history.Lives[place].Life;
                if (life.From.Day <= start && life.To.Day > start)
                {
                    parts.AddRange(Enumerable.Repeat(life, life.Count / vehicle.Copies));
                }
            }

            if (parts.Count > 0)
            {
                groups.Add(VehicleWith(vehicle, parts, day, start));
            }
        }

        return new FleetState(UsageProcess.Steady, groups).MaintainedAs(_history.Source.Component);
    }

    private VehicleGroup VehicleWith(WatchedVehicle vehicle, List<PartLife> parts, double day, double start)
    {
        var source = _history.Source;
        var odometer = source.Counter[vehicle.Index];
        double[] ages = [.. parts.Select(life => source.UsageAt(life, start) - life.FittedAt)];

        var pastDays = Math.Min(Days.PerYear, day - odometer.Origin);
        var rate =
            pastDays < ShortestRateDays ? odometer.Rate : (odometer.At(day) - odometer.At(day - pastDays)) / pastDays;

        return new VehicleGroup(vehicle.Copies, ages, new VehicleUse(rate), start - day, vehicle.CoverEndDay - day)
        {
            Traits = _table?.TraitsOf(vehicle.Index, parts.Select(life => life.Origin)) ?? VehicleTraits.Unknown,
        };
    }

    /// <param name="Lives">Their places among the history's.</param>
    /// <param name="FromDay">When its watch began.</param>
    private sealed record WatchedVehicle(int Index, int[] Lives, int Copies, double FromDay, double CoverEndDay);
}
