using ReliabilityPipeline.Fleet.Exposure;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// The hazard of being swapped as a precaution, which competes with failure. It is level within bands of age that each
/// hold a few swaps, so it follows a sharp policy and a loose habit alike.
/// </summary>
internal sealed class PlannedSwaps
{
    /// <summary>With fewer swaps, their ages say nothing, and the rate is taken as the same at every age.</summary>
    private const int MinSwapsForAges = 3;

    /// <summary>A band's rate is then known to about a third.</summary>
    private const int SwapsInBand = 10;

    private const int MaxBands = 20;

    /// <summary>
    /// Swaps at one exact age get a band this wide, as a share of that age, so that their rate is finite.
    /// </summary>
    private const double NarrowestBand = 0.002;

    /// <summary>A swap this close to a declared age, as a share of it, is that policy at work.</summary>
    private const double PolicyShare = 0.9;

    /// <summary>Where each band starts. The hazard is 0 before the first, and the last runs on for ever.</summary>
    private readonly double[] _starts;
    private readonly double[] _rates;
    private readonly double[] _cumulative;

    private PlannedSwaps(double[] starts, double[] rates, double learntUntilAge)
    {
        _starts = starts;
        _rates = rates;
        LearntUntilAge = learntUntilAge;
        _cumulative = new double[starts.Length];
        for (var band = 1; band < starts.Length; band++)
        {
            _cumulative[band] = _cumulative[band - 1] + rates[band - 1] * (starts[band] - starts[band - 1]);
        }
    }

    /// <summary>Swaps of older parts belong to the declared policy.</summary>
    public double LearntUntilAge { get; }

    /// <summary>Null if there were no swaps, apart from those of the declared policy.</summary>
    public static PlannedSwaps? Learn(IReadOnlyList<WatchedLife> lives, double declaredAge)
    {
        var untilAge = PolicyShare * declaredAge;
        var swapped = lives.Where(watched => watched.Ending == VisitCause.Planned && watched.ExitAge < untilAge);
        double[] ages = [.. swapped.Select(watched => watched.ExitAge).Order()];
        if (ages.Length == 0)
        {
            return null;
        }

        var starts = BandStarts(ages);
        var rates = new double[starts.Length];
        for (var band = 0; band < starts.Length; band++)
        {
            var from = starts[band];
            var to = band + 1 < starts.Length ? starts[band + 1] : untilAge;
            var exposure = lives.Sum(watched => watched.Life.Count * Overlap(watched, from, to));
            rates[band] = ages.Count(age => age > from && age <= to) / exposure;
        }

        return new PlannedSwaps(starts, rates, untilAge);
    }

    /// <summary>The ages between which the hazard is level, rising.</summary>
    public IReadOnlyList<double> Starts => _starts;

    /// <summary>The hazard from each of <see cref="Starts"/> on.</summary>
    public IReadOnlyList<double> Rates => _rates;

    public double CumulativeHazard(double age)
    {
        if (age <= _starts[0])
        {
            return 0;
        }

        var found = Array.BinarySearch(_starts, age);
        var band = found < 0 ? ~found - 1 : found;
        return _cumulative[band] + _rates[band] * (age - _starts[band]);
    }

    /// <summary>The inverse of <see cref="CumulativeHazard"/>.</summary>
    public double AgeAt(double cumulativeHazard)
    {
        var band = Array.FindLastIndex(_cumulative, reached => reached <= cumulativeHazard);
        return _starts[band] + (cumulativeHazard - _cumulative[band]) / _rates[band];
    }

    private static double Overlap(WatchedLife watched, double from, double to) =>
        Math.Max(0, Math.Min(watched.ExitAge, to) - Math.Max(watched.EntryAge, from));

    /// <summary>Each band ends at the age of a swap, so that none is empty.</summary>
    private static double[] BandStarts(double[] ages)
    {
        if (ages.Length < MinSwapsForAges)
        {
            return [0];
        }

        // The youngest swap to come may fall short of the youngest seen by about the usual gap between two.
        var usualGap = (ages[^1] - ages[0]) / (ages.Length - 1);
        var narrowest = NarrowestBand * ages[0];
        List<double> starts = [Math.Max(0, ages[0] - Math.Max(usualGap, narrowest))];

        var bands = Math.Clamp(ages.Length / SwapsInBand, 1, MaxBands);
        for (var band = 1; band < bands; band++)
        {
            var edge = ages[band * ages.Length / bands - 1];
            if (edge - starts[^1] >= narrowest && ages[^1] - edge >= narrowest)
            {
                starts.Add(edge);
            }
        }

        return [.. starts];
    }
}
