using System.Runtime.CompilerServices;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Sorts ages, which are never negative or NaN, in linear time where there are many.</summary>
internal static class AgeOrder
{
    /// <summary>The counters of one digit then stay in the processor's nearest cache.</summary>
    private const int DigitBits = 11;

    private const int DigitValues = 1 << DigitBits;

    /// <summary>With fewer ages than counters, comparing the ages is the lesser work.</summary>
    private const int FewestForRadixSort = DigitValues;

    /// <summary>The indices of the ages, from the youngest to the oldest.</summary>
    public static int[] Of(double[] ages)
    {
        int[] order = [.. Enumerable.Range(0, ages.Length)];
        if (ages.Length >= FewestForRadixSort)
        {
            return RadixSorted(ages, order);
        }

        Array.Sort((double[])ages.Clone(), order);
        return order;
    }

    /// <summary>The ages in rising order, with their weights. Arrays that are in order are not copied.</summary>
    public static (double[] Ages, double[] Weights) Sorted(double[] ages, double[] weights)
    {
        if (IsRising(ages))
        {
            return (ages, weights);
        }

        var order = Of(ages);
        return (Picked(ages, order), Picked(weights, order));
    }

    /// <summary>Each age once, in rising order.</summary>
    public static double[] Distinct(double[] ages)
    {
        var distinct = new List<double>(ages.Length);
        foreach (var age in IsRising(ages) ? ages : Picked(ages, Of(ages)))
        {
            if (distinct.Count == 0 || age > distinct[^1])
            {
                distinct.Add(age);
            }
        }

        return [.. distinct];
    }

    private static bool IsRising(double[] ages)
    {
        for (var i = 1; i < ages.Length; i++)
        {
            if (ages[i] < ages[i - 1])
            {
                return false;
            }
        }

        return true;
    }

    private static double[] Picked(double[] values, int[] order)
    {
        var picked = new double[order.Length];
        for (var i = 0; i < order.Length; i++)
        {
            picked[i] = values[order[i]];
        }

        return picked;
    }

    /// <summary>Without its sign, a double rises with its bits read as a whole number. Lowest digit first.</summary>
    private static int[] RadixSorted(double[] ages, int[] order)
    {
        var from = new SortKeys(new long[ages.Length], order);
        var to = new SortKeys(new long[ages.Length], new int[ages.Length]);
        long usedBits = 0;
        for (var i = 0; i < ages.Length; i++)
        {
            from.Keys[i] = BitConverter.DoubleToInt64Bits(Math.Abs(ages[i]));
            usedBits |= from.Keys[i];
        }

        // Whole ages have zeros for their low digits, which need no pass.
        for (var shift = (int)long.TrailingZeroCount(usedBits); shift < 63; shift += DigitBits)
        {
            SortByDigit(from, to, shift);
            (from, to) = (to, from);
        }

        return from.Indices;
    }

    /// <summary>A counting sort, which keeps the order of keys with the same digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByDigit(SortKeys from, SortKeys to, int shift)
    {
        var nextPlace = new int[DigitValues + 1];
        foreach (var key in from.Keys)
        {
            nextPlace[Digit(key, shift) + 1]++;
        }

        for (var digit = 1; digit < DigitValues; digit++)
        {
            nextPlace[digit] += nextPlace[digit - 1];
        }

        for (var i = 0; i < from.Keys.Length; i++)
        {
            var digit = Digit(from.Keys[i], shift);
            var place = nextPlace[digit];
            nextPlace[digit] = place + 1;
            to.Keys[place] = from.Keys[i];
            to.Indices[place] = from.Indices[i];
        }
    }

    private static int Digit(long key, int shift) => (int)(key >> shift) & (DigitValues - 1);

    /// <summary>The bits of each age, and its index among the ages given.</summary>
    private readonly record struct SortKeys(long[] Keys, int[] Indices);
}
