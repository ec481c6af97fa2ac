using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>
/// The chance of not having been swapped, averaged over a range of ages. Units that were fitted within one step span
/// such a range; taking them all at its middle would round the age of a sharp policy to whole steps.
/// </summary>
internal sealed class SwapSurvival
{
    /// <summary>Below this, 1 − e^−x loses more to rounding than two terms of its series leave out.</summary>
    private const double TinyHazard = 1e-5;

    private readonly double _replaceAtAge;
    private readonly double[] _starts;
    private readonly double[] _rates;

    /// <summary>By band: the survival to its start, and the area under the survival up to there.</summary>
    private readonly double[] _survival;
    private readonly double[] _area;

    public SwapSurvival(PlannedSwaps? swaps, double factor, double replaceAtAge)
    {
        _replaceAtAge = replaceAtAge;
        _starts = [0, .. swaps?.Starts ?? []];
        _rates = [0, .. swaps?.Rates.Select(rate => factor * rate) ?? []];
        _survival = new double[_starts.Length];
        _area = new double[_starts.Length];

        _survival[0] = 1;
        for (var band = 1; band < _starts.Length; band++)
        {
            var width = _starts[band] - _starts[band - 1];
            _survival[band] = _survival[band - 1] * Math.Exp(-_rates[band - 1] * width);
            _area[band] = _area[band - 1] + AreaWithin(band - 1, width);
        }
    }

    /// <summary>The mean survival over the ages from <paramref name="youngest"/> on, for this width.</summary>
    public double Mean(double youngest, double width)
    {
        // Once next to nothing survives, rounding can make the difference negative.
        var area = Math.Max(0, AreaUntil(youngest + width) - AreaUntil(youngest));
        return area / width;
    }

    private double AreaUntil(double age)
    {
        var reached = Math.Min(age, _replaceAtAge);
        var band = _starts.Length - 1;
        while (band > 0 && _starts[band] > reached)
        {
            band--;
        }

        return _area[band] + AreaWithin(band, reached - _starts[band]);
    }

    private double AreaWithin(int band, double width)
    {
        var hazard = _rates[band] * width;
        var meanKept = hazard < TinyHazard ? 1 - hazard / 2 : (1 - Math.Exp(-hazard)) / hazard;
        return _survival[band] * width * meanKept;
    }
}
