using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>Tells from its readings that a vehicle was not new when it entered service.</summary>
internal static class UsedVehicle
{
    /// <summary>A first reading is too high if it is this multiple of what the vehicle's fastest rate would give.</summary>
    private const double TellingMultiple = 4;

    /// <summary>Added to the time in service, so that the delivery trip never makes a vehicle used.</summary>
    private const double AllowanceDays = 45;

    /// <summary>After a yearly reading has been missed, heavy early use explains a high one as well.</summary>
    private const double LatestFirstReadingDays = 400;

    /// <summary>A shorter span says too little of the rate, and a reading within it counts as taken on delivery.</summary>
    private const double WeekDays = 7;

    /// <summary>No vehicle has run at the limit for longer, so a lone reading above that is a glitch.</summary>
    private const double MostDaysAtLimit = 2 * Days.PerYear;

    /// <summary>So many later readings, spread over the vehicle's service, are asked.</summary>
    private const int Witnesses = 8;

    /// <summary>The counter's value on the day <paramref name="origin"/>; 0 for a new vehicle.</summary>
    /// <param name="readings">In order of time.</param>
    public static double StartValue(List<Reading> readings, double origin, double? maxRatePerDay)
    {
        if (readings is not [{ Value: > 0 } first, ..])
        {
            return 0;
        }

        var elapsed = first.Day - origin;
        var isImpossibleIfNew = first.Value > maxRatePerDay * (elapsed + 1);
        var later = WitnessesOf(readings);
        if (later.Count == 0)
        {
            var isBelievable = first.Value <= maxRatePerDay * MostDaysAtLimit && !StuckFeed.IsCeiling(first.Value);
            var isUndisputed = readings.TrueForAll(reading => reading.Value >= first.Value);
            return isImpossibleIfNew && isBelievable && isUndisputed && elapsed <= WeekDays ? first.Value : 0;
        }

        var allRates = later.Select(reading => (reading.Value - first.Value) / (reading.Day - first.Day));
        double[] rates = [.. allRates.Where(rate => rate > 0 && !(rate > maxRatePerDay)).Order()];
        if (2 * rates.Length <= later.Count)
        {
            return 0;
        }

        // A month in the workshop says nothing of the rate before it, so the later readings must span as long.
        var daysAllowed = elapsed + AllowanceDays;
        var isRateKnown = elapsed <= LatestFirstReadingDays && readings[^1].Day - first.Day >= daysAllowed;
        var isUnlikelyIfNew = isRateKnown && first.Value > TellingMultiple * rates[^1] * daysAllowed;
        return isImpossibleIfNew || isUnlikelyIfNew
            ? Math.Max(0, first.Value - Tails.Quantile(rates, 0.5) * elapsed)
            : 0;
    }

    private static List<Reading> WitnessesOf(List<Reading> readings)
    {
        var witnesses = new List<Reading>(Witnesses);
        var stride = readings.Count / Witnesses + 1;
        for (var i = readings.Count - 1; i > 0 && readings[i].Day - readings[0].Day >= WeekDays; i -= stride)
        {
            witnesses.Add(readings[i]);
        }

        return witnesses;
    }
}
