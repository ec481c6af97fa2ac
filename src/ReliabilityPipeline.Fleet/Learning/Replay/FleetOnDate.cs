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
internal static class FleetOnDate
{
    /// <summary>A shorter past gives no rate worth having, and the vehicle's usual one stands in.</summary>
    private const double ShortestRateDays = 30;

    /// <param name="table">Gives vehicles and parts their classes; null where nothing sets them apart.</param>
    public static FleetState On(double day, DemandHistory history, ExposureTable? table)
    {
        var source = history.Source;
        var groups = new List<VehicleGroup>();
        foreach (var lives in history.Lives.GroupBy(watched => watched.Life.Vehicle))
        {
            var watchedFrom = lives.Min(watched => watched.Life.From.Day);
            var start = Math.Max(day, watchedFrom);
            var inPlace = lives
                .Select(watched => watched.Life)
                .Where(life => life.From.Day <= start && life.To.Day > start)
                .ToList();
            if (inPlace.Count > 0 && start < day + history.HorizonDays)
            {
                groups.Add(VehicleWith(inPlace, day, start, source, table));
            }
        }

        return new FleetState(UsageProcess.Steady, groups).MaintainedAs(source.Component);
    }

    private static VehicleGroup VehicleWith(
        List<PartLife> inPlace,
        double day,
        double start,
        ComponentHistory source,
        ExposureTable? table
    )
    {
        var index = inPlace[0].Vehicle;
        var odometer = source.Counter[index];
        var copies = source.StandIns[source.PlaceOf(index)].Count;
        var parts = inPlace.SelectMany(life => Enumerable.Repeat(life, life.Count / copies)).ToList();
        double[] ages = [.. parts.Select(life => source.UsageAt(life, start) - life.FittedAt)];

        var pastDays = Math.Min(Days.PerYear, day - odometer.Origin);
        var rate =
            pastDays < ShortestRateDays ? odometer.Rate : (odometer.At(day) - odometer.At(day - pastDays)) / pastDays;
        var coverEnd = source.WindowOn(index).CoverEndDay;
        return new VehicleGroup(copies, ages, new VehicleUse(rate), start - day, coverEnd - day)
        {
            Traits = table?.TraitsOf(index, parts.Select(life => life.Origin)) ?? VehicleTraits.Unknown,
        };
    }
}
