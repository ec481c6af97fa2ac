using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Scan;

/// <summary>A cohort from some period on, as the search proposes it.</summary>
/// <param name="Score">Roughly its log Bayes factor, with that of the others in its dimension.</param>
/// <param name="LogShare">The log of its prior chance, and of what its neighbours add to its evidence.</param>
internal sealed record Suspect(Cohort Cohort, int FromPeriod, double Score, double LogShare);

/// <summary>
/// Tries every cohort of one dimension against given rates: each run of dates, or each value from each period on.
/// </summary>
/// <remarks>
/// Their prior chances share out the false alarms. As Wu and Meeker advise in "Early Detection of Reliability Problems
/// Using Information From Warranty Databases", the sharing favours what has only just entered service.
/// </remarks>
internal sealed class CohortSearch
{
    /// <summary>A range that ended so many steps before the newest has half of the newest one's chance.</summary>
    private const double HalvingSteps = 6;

    /// <summary>The chance of a range falls with the square of its length plus this.</summary>
    private const double LengthOffset = 2;

    /// <summary>That a model, depot or lot has been bad from the start, and has not turned so.</summary>
    private const double ChanceOfAlways = 0.3;

    /// <summary>As a share of a range's own expected failures.</summary>
    private const double NextToNothing = 0.2;

    private readonly CohortKind _dimension;

    /// <summary>By value and period. The last row is of all parts, with a value or not.</summary>
    private readonly Experience[][] _counts;

    private readonly int _all;
    private readonly int _periods;
    private double _sumOfChances;
    private double _logSum = double.NegativeInfinity;
    private (int First, int Last, int Period, double LogLikelihood, double LogPosterior)? _best;

    public CohortSearch(CohortKind dimension, int periods)
    {
        (_dimension, _all, _periods) = (dimension, dimension.Values.Count, periods);
        _counts = [.. Enumerable.Range(0, _all + 1).Select(_ => new Experience[periods])];
    }

    /// <param name="place">Of some parts' value; −1 if they have none.</param>
    /// <param name="byPeriod">Their failures, and those that the rates give them.</param>
    public void Add(int place, ReadOnlySpan<Experience> byPeriod)
    {
        AddTo(_counts[_all], byPeriod);
        if (place >= 0)
        {
            AddTo(_counts[place], byPeriod);
        }
    }

    private static void AddTo(Span<Experience> sums, ReadOnlySpan<Experience> added)
    {
        var numbers = MemoryMarshal.Cast<Experience, double>(sums[..added.Length]);
        TensorPrimitives.Add(numbers, MemoryMarshal.Cast<Experience, double>(added), numbers);
    }

    /// <summary>Null if none has had more than its share of the failures.</summary>
    public Suspect? Likeliest()
    {
        if (_dimension.IsDated)
        {
            TryRanges();
        }
        else
        {
            TryValues();
        }

        if (_best is not { } best || IsHowItUsedToBe(best.First, best.Last))
        {
            return null;
        }

        var score = _logSum - Math.Log(_sumOfChances);
        var cohort = _dimension.Values[best.First].Until(_dimension.Values[best.Last]);
        return new Suspect(cohort, best.Period, score, score - best.LogLikelihood);
    }

    /// <summary>A long range with next to nothing before it is no bad run: the later parts were improved.</summary>
    private bool IsHowItUsedToBe(int first, int last)
    {
        double ExpectedIn(Range values) => _counts[values].Sum(byPeriod => Total(byPeriod).Exposure);

        var dates = _dimension.Values[first].Until(_dimension.Values[last]).Dates;
        return dates?.To > dates?.From.AddYears(1)
            && ExpectedIn(..first) < NextToNothing * ExpectedIn(first..(last + 1));
    }

    private void TryRanges()
    {
        Experience[] totals = [.. _counts.Select(Total)];
        var newest = Array.FindLastIndex(totals, _all - 1, total => total.Exposure > 0);
        for (var last = 0; last <= newest; last++)
        {
            Experience range = default;
            for (var first = last; first >= 0; first--)
            {
                range = range.Plus(totals[first].Count, totals[first].Exposure);
                var length = last - first + 1 + LengthOffset;
                var chance = 1 / ((newest - last + HalvingSteps) * length * length);
                Try(first, last, period: 0, range, totals[_all], chance);
            }
        }
    }

    private void TryValues()
    {
        for (var place = 0; place < _all; place++)
        {
            var (own, all) = (default(Experience), default(Experience));
            for (var period = _periods - 1; period >= 0; period--)
            {
                own = own.Plus(_counts[place][period].Count, _counts[place][period].Exposure);
                all = all.Plus(_counts[_all][period].Count, _counts[_all][period].Exposure);
                Try(place, place, period, own, all, period == 0 ? ChanceOfAlways : (1 - ChanceOfAlways) / _periods);
            }
        }
    }

    private static Experience Total(Experience[] byPeriod) =>
        new(byPeriod.Sum(counts => counts.Count), byPeriod.Sum(counts => counts.Exposure));

    /// <summary>Given all the failures, the cohort's are binomial: O ln ρ − N ln(1 + (ρ − 1) × its share).</summary>
    private void Try(int first, int last, int period, Experience own, Experience all, double chance)
    {
        _sumOfChances += chance;
        var share = own.Exposure / all.Exposure;
        if (own.Count < CohortScan.FewestVehicles || !(own.Count > share * all.Count))
        {
            return;
        }

        var odds = own.Count / (all.Count - own.Count) * (1 - share) / share;
        var ratio = Math.Clamp(odds, Contrast.LeastRatio, Contrast.MostRatio);
        var logLikelihood = own.Count * Math.Log(ratio) - all.Count * Math.Log(1 + (ratio - 1) * share);
        var logPosterior = logLikelihood + Math.Log(chance);

        _logSum = LogMath.Add(_logSum, logPosterior);
        if (!(_best?.LogPosterior > logPosterior))
        {
            _best = (first, last, period, logLikelihood, logPosterior);
        }
    }
}
