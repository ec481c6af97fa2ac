namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>Bands of age from new to the oldest seen. They narrow towards 0, where a hazard changes fastest.</summary>
internal sealed class AgeBands
{
    /// <summary>Enough that a steep wear-out is near level within a band, to about a percent of its count.</summary>
    public const int Count = 24;

    private const double Narrowing = 1.5;

    private readonly double[] _ends = new double[Count];

    public AgeBands(double oldestAge)
    {
        for (var band = 0; band < Count; band++)
        {
            _ends[band] = oldestAge * Math.Pow((band + 1.0) / Count, Narrowing);
        }
    }

    public double EndOf(int band) => _ends[band];

    public double MiddleOf(int band) => (_ends[band] + (band > 0 ? _ends[band - 1] : 0)) / 2;

    /// <summary>The integral between two ages of a function that is level within each band.</summary>
    public double Integral(double[] byBand, double fromAge, double toAge)
    {
        double total = 0;
        for (var band = Of(fromAge); band < Count && fromAge < toAge; band++)
        {
            var end = Math.Min(toAge, _ends[band]);
            total += byBand[band] * (end - fromAge);
            fromAge = end;
        }

        return total;
    }

    /// <summary>An age on an edge belongs to the band that ends there.</summary>
    public int Of(double age)
    {
        var found = Array.BinarySearch(_ends, age);
        return Math.Min(Count - 1, found < 0 ? ~found : found);
    }
}
