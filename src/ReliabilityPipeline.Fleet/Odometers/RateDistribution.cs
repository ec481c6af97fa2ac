namespace ReliabilityPipeline.Fleet.Odometers;

/// <summary>Rates of usage, each weighted by how many vehicles it stands for.</summary>
internal sealed class RateDistribution
{
    private readonly double[] _rates;

    /// <summary>For each rate, the share of vehicles up to it.</summary>
    private readonly double[] _shares;

    public RateDistribution(double[] risingRates, double[] weights)
    {
        _rates = risingRates;
        _shares = new double[weights.Length];

        var total = weights.Sum();
        double reached = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            reached += weights[i];
            _shares[i] = reached / total;
        }
    }

    public bool IsEmpty => _rates.Length == 0;

    public static RateDistribution EquallyWeighted(double[] risingRates) =>
        new(risingRates, Array.ConvertAll(risingRates, _ => 1.0));

    public double Quantile(double share)
    {
        var found = Array.BinarySearch(_shares, share);
        var firstReaching = found < 0 ? ~found : found;
        return _rates[Math.Min(_rates.Length - 1, firstReaching)];
    }
}
