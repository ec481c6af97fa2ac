using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The distribution of a sum of many independent counts: their generating functions multiplied, then one inverse FFT.</summary>
internal static class IndependentSum
{
    public static DemandDistribution Of(IReadOnlyList<(DemandDistribution Demand, long Copies)> terms)
    {
        double mean = 0, variance = 0, lowest = 0, widest = 0;
        foreach (var (demand, copies) in terms)
        {
            mean += copies * demand.Mean;
            variance += copies * demand.Variance;
            lowest += (double)copies * demand.First;
            widest = Math.Max(widest, demand.Probabilities.Length);
        }

        InvalidInputException.ThrowUnless(mean <= ExactEngine.MaxDemand, $"the demand would be about {mean:0.0e+0} parts, above the limit of {ExactEngine.MaxDemand:0e+0}; check the counts and the units of life and usage");

        // The transform wraps around, so its window need only cover where the sum can fall, not everything from 0.
        var reach = 9 * Math.Sqrt(variance) + widest + 8;
        var first = (long)Math.Max(lowest, mean - reach);
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(mean + reach - first));
        var spectrum = new Complex[size];
        spectrum[0] = 1;
        var ordered = terms.ToArray();
        for (var k = 1; k <= size / 2; k++)
        {
            var shift = ((long)lowest - first) % size * k % size;
            spectrum[k] = Product(ordered, Complex.FromPolarCoordinates(1, -2 * Math.PI * k / size)) * Complex.FromPolarCoordinates(1, -2 * Math.PI * shift / size);
            spectrum[size - k] = Complex.Conjugate(spectrum[k]);
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        return DemandDistribution.Trimmed((int)first, [.. spectrum.Select(value => Math.Max(0, value.Real))], 1e-13);
    }

    /// <summary>No factor exceeds 1, so a product that has vanished is done. In a large fleet nearly all do, early.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Product((DemandDistribution Demand, long Copies)[] terms, Complex z)
    {
        var product = Complex.One;
        foreach (var (demand, copies) in terms)
        {
            var factor = Complex.Zero;
            var probabilities = demand.Probabilities;
            for (var n = probabilities.Length - 1; n >= 0; n--) factor = factor * z + probabilities[n];
            for (var rest = copies; ; factor *= factor)
            {
                if ((rest & 1) == 1) product *= factor;
                if ((rest >>= 1) == 0) break;
            }

            if (Math.Abs(product.Real) + Math.Abs(product.Imaginary) < 1e-14) return Complex.Zero;
        }

        return product;
    }
}
