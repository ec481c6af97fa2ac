using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>Tells from its readings that a vehicle was not new when it entered service.</summary>
internal static class UsedVehicle
{
    /// <summary>
    /// A first reading is too high if it is this multiple of what the vehicle's fastest rate would give.
    /// </summary>
    private const double TellingMultiple = 4;

    /// <summary>Added to the time in service, so that the delivery trip never makes a vehicle used.</summary>
    private const double AllowanceDays = 45;

    /// <summary>After a yearly reading has been missed, heavy early use explains a high one as well.</summary>
    private const double LatestFirstReadingDays = 400;

    /// <summary>
    /// A shorter span says too little of the rate, and a reading within it counts as taken on delivery.
    /// </summary>
    private const double WeekDays = 7;

    /// <summary>No vehicle has run at the limit for longer, so a lone reading above that is a glitch.</summary>
    private const double MostDaysAtLimit = 2 * Days.PerYear;

    /// <summary>So many later readings are asked, about a month apart or more.</summary>
    private const int Witnesses = 8;
    private const double WitnessSpacingDays = 25;

    /// <summary>Any vehicle may run at this share of a counter's limit, such as 300 km a day, for a while.</summary>
    private const double OrdinaryShareOfLimit = 0.1;

    /// <summary>An excess of less than this much usage may be one busy spell.</summary>
    private const double LeastExcessDays = Days.PerYear;

    /// <summary>The counter's value on the day <paramref name="origin"/>; 0 for a new vehicle.</summary>
    /// <param name="readings">In order of time.</param>
    public static double StartValue(List<CounterReading> readings, double origin, double? maxRatePerDay)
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
        var daysOfUsage = first.Value / rates[^1];
        var isTooMuch = daysOfUsage > Math.Max(TellingMultiple * daysAllowed, elapsed + LeastExcessDays);
        var isOrdinaryPace = first.Value < OrdinaryShareOfLimit * maxRatePerDay * (elapsed + 1);
        var isUnlikelyIfNew = isRateKnown && isTooMuch && !isOrdinaryPace;
        return isImpossibleIfNew || isUnlikelyIfNew
            ? Math.Max(0, first.Value - Tails.Quantile(rates, 0.5) * elapsed)
            : 0;
    }

    /// <summary>They are the earliest, so that new readings soon stop changing the vehicle's start.</summary>
    private static List<CounterReading> WitnessesOf(List<CounterReading> readings)
    {
        var witnesses = new List<CounterReading>(Witnesses);
        var nextDay = readings[0].Day + WeekDays;
        for (var i = 1; i < readings.Count && witnesses.Count < Witnesses; i++)
        {
            if (readings[i].Day >= nextDay)
            {
                witnesses.Add(readings[i]);
                nextDay = readings[i].Day + WitnessSpacingDays;
            }
        }

        return witnesses;
    }
}
