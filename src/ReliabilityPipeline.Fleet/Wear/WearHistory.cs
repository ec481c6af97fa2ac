using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Wear;

/// <summary>A component's measurements as wear paths, one for each part; a replacement starts a new one.</summary>
public sealed class WearHistory(ComponentHistory history)
{
    /// <summary>Bounds the work of a fit; far more than the few parameters need.</summary>
    private const int MaxReadings = 1500,
        MaxCharacteristics = 50;

    /// <summary>Those with a threshold, if the component has any; otherwise all that were measured.</summary>
    public IReadOnlyList<string> Characteristics { get; } =
    [
        .. (
            history.Component.Thresholds?.Keys
            ?? history.Measured.SelectMany(part => part.Readings).SelectMany(reading => reading.Wear.Keys)
        )
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Take(MaxCharacteristics),
    ];

    public bool HasMeasurements => history.Measured.Count > 0;

    public WearData Data()
    {
        var paths = history
            .Measured.Select(PathOf)
            .Select(path => path with { Readings = path.Readings.Thin(60) })
            .ToList();
        return new WearData(
            Characteristics,
            paths.Thin(
                (int)Math.Max(20, (long)paths.Count * MaxReadings / Math.Max(1, paths.Sum(path => path.Readings.Count)))
            )
        );
    }

    public DegradationOptions Options(int bootstrap, long seed) =>
        new()
        {
            Thresholds = history.Component.Thresholds is { } thresholds
                ? [.. Characteristics.Select(name => thresholds[name])]
                : null,
            FreeScale = true,
            Bootstrap = bootstrap,
            Seed = seed,
        };

    internal WearPath PathOf(MeasuredPart part) =>
        new(
            history.Fleet.Vehicles[part.Vehicle].History.Id + (part.Position is null ? "" : $" {part.Position}"),
            [
                .. part.Readings.Select(reading => new WearReading(
                    reading.Age,
                    [.. Characteristics.Select(name => reading.Wear.GetValueOrDefault(name, double.NaN))]
                )),
            ]
        );
}
