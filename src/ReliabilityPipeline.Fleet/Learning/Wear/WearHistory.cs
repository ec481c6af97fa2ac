using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Learning.Wear;

/// <summary>A component's measurements as wear paths, one for each part; a replacement starts a new one.</summary>
public sealed class WearHistory(ComponentHistory history)
{
    /// <summary>Bounds the work, since each resample repeats the wear fit.</summary>
    private const int MaxResamples = 60;

    /// <summary>Bounds the work of a fit; far more than the few parameters need.</summary>
    private const int MaxReadings = 1500;

    /// <summary>Keeps a part that is measured very often from crowding out the others.</summary>
    private const int MaxReadingsPerPath = 60;

    /// <summary>However many readings they hold, a fit needs a fair sample of parts.</summary>
    private const int MinPaths = 20;

    /// <summary>Each has parameters of its own, so this bounds the work of a fit too.</summary>
    private const int MaxCharacteristics = 50;

    /// <summary>Those with a threshold, if the component has any; otherwise all that were measured.</summary>
    public IReadOnlyList<string> Characteristics { get; } = CharacteristicsOf(history);

    public bool HasMeasurements => history.Measured.Count > 0;

    /// <summary>The paths to fit, thinned where there are more readings than a fit needs.</summary>
    public WearData Data()
    {
        var paths = new List<WearPath>();
        foreach (var part in history.Measured)
        {
            var path = PathOf(part);
            paths.Add(path with { Readings = path.Readings.Thin(MaxReadingsPerPath) });
        }

        var readings = paths.Sum(path => path.Readings.Count);
        var affordablePaths = (long)paths.Count * MaxReadings / Math.Max(1, readings);
        var keptPaths = (int)Math.Max(MinPaths, affordablePaths);
        return new WearData(Characteristics, paths.Thin(keptPaths));
    }

    /// <summary>How to fit <see cref="Data"/>, with the component's thresholds if it has any.</summary>
    public DegradationOptions Options(int bootstrap, long seed) =>
        new()
        {
            Thresholds = history.Component.Thresholds is { } thresholds
                ? [.. Characteristics.Select(name => thresholds[name])]
                : null,
            FreeScale = true,
            Bootstrap = Math.Min(bootstrap, MaxResamples),
            Seed = seed,
        };

    /// <summary>A characteristic that a reading leaves out is NaN.</summary>
    internal WearPath PathOf(MeasuredPart part)
    {
        var vehicleId = history.Fleet.Vehicles[part.Vehicle].History.Id;
        var unit = part.Position is null ? vehicleId : $"{vehicleId} {part.Position}";

        var readings = new List<WearReading>();
        foreach (var reading in part.Readings)
        {
            var wear = Characteristics.Select(name => reading.Wear.GetValueOrDefault(name, double.NaN));
            readings.Add(new WearReading(reading.Age, [.. wear]));
        }

        return new WearPath(unit, readings);
    }

    private static List<string> CharacteristicsOf(ComponentHistory history)
    {
        var readings = history.Measured.SelectMany(part => part.Readings);
        var measured = readings.SelectMany(reading => reading.Wear.Keys);
        var names = history.Component.Thresholds?.Keys ?? measured;
        return [.. names.Distinct().Order(StringComparer.Ordinal).Take(MaxCharacteristics)];
    }
}
