namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>A counter whose last readings repeat one value: its vehicle is parked, or its feed has frozen.</summary>
/// <param name="Moving">The readings from before it stopped.</param>
/// <param name="Since">The day of the first reading with that value.</param>
/// <param name="Last">The last of them.</param>
/// <param name="Rate">Per day, while it moved.</param>
internal sealed record Standstill(CounterTrack Moving, double Since, CounterReading Last, double Rate)
{
    /// <summary>A shorter stop changes no forecast, whatever its cause.</summary>
    private const double ShortestDays = 25;

    /// <summary>Null unless the counter moved and then stood still to its last reading.</summary>
    public static Standstill? AtEndOf(CounterTrack track, double origin)
    {
        var last = new CounterReading(track.Days[^1], track.Values[^1]);
        var first = track.Values.Count - 1;
        while (first > 0 && track.Values[first - 1] == last.Value)
        {
            first--;
        }

        if (last.Day - track.Days[first] < ShortestDays)
        {
            return null;
        }

        // It stopped some time before the first of the repeats, so the stretch up to that one understates the rate.
        var moving = track.Until(track.Days[Math.Max(0, first - 1)])!;
        return moving.RecentRate(origin) is > 0 and var rate
            ? new Standstill(moving, track.Days[first], last, rate)
            : null;
    }

    /// <summary>The readings that the counter would have given had it gone on.</summary>
    public CounterTrack RunningOn()
    {
        var reached = Moving.Values[^1] + Rate * (Last.Day - Moving.Days[^1]);
        double[] days = [.. Moving.Days, Last.Day];
        double[] values = [.. Moving.Values, Math.Max(Last.Value, reached)];
        return Moving with { Days = days, Values = values };
    }
}
