using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>One vehicle's usage on one scale at any day.</summary>
/// <param name="Track">Its trusted readings. Without any, usage is <paramref name="Rate"/> × time in service.</param>
/// <param name="Origin">The day on which it entered service.</param>
/// <param name="Rate">The usage per day after the last reading.</param>
/// <remarks>
/// Raw readings enter this floor, and odometers leave it. Usage never falls from one day to a later one, and is defined
/// on every day: between readings it is interpolated, and past the last it runs on at its rate.
/// </remarks>
internal readonly record struct Odometer(CounterTrack? Track, double Origin, double Rate)
{
    /// <summary>
    /// Up to this day the usage is taken as observed. Infinite where readings are not what limits observation.
    /// </summary>
    public double ReadUntil => Track is { IsFromFailuresOnly: false } ? Track.Days[^1] : double.PositiveInfinity;

    /// <summary>The usage with which it entered service.</summary>
    public double Start => Track?.StartValue ?? 0;

    public double At(double day) => Track?.ValueAt(day, Origin, Rate) ?? Rate * Math.Max(0, day - Origin);

    /// <inheritdoc cref="CounterTrack.NextValueAt"/>
    public double NextAt(double day, ref int next) => Track?.NextValueAt(day, Origin, Rate, ref next) ?? At(day);

    public Moment MomentAt(double day) => new(day, At(day));

    public void AddTo(Digest digest)
    {
        digest.Add(Origin).Add(Rate);
        Track?.AddTo(digest);
    }

    /// <summary>The first day on which the usage is reached; infinite if it never is.</summary>
    public double DayAt(double usage)
    {
        if (Track is null)
        {
            return DayReaching(usage, new CounterReading(Origin, 0), 1 / Rate);
        }

        if (usage <= Start)
        {
            return Origin;
        }

        var next = Array.FindIndex(Track.Values.Array!, 0, Track.Values.Count, value => value >= usage);
        if (next < 0)
        {
            var last = new CounterReading(Track.Days[^1], Track.Values[^1]);
            return DayReaching(usage, last, 1 / Rate);
        }

        var before = Track.ReadingBefore(next, Origin);
        var daysPerUnit = (Track.Days[next] - before.Day) / (Track.Values[next] - before.Value);
        return DayReaching(usage, before, daysPerUnit);
    }

    private static double DayReaching(double usage, CounterReading from, double daysPerUnit) =>
        from.Day + (usage - from.Value) * daysPerUnit;
}
