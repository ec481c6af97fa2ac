using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The distribution of a sum of many independent counts: their generating functions multiplied, then one inverse FFT.</summary>
internal static class IndependentSum
{
    /// <summary>Minus the logarithm of a transform that is lost in rounding.</summary>
    private const double Vanished = 33;

    public static DemandDistribution Of((DemandDistribution Demand, long Copies)[] terms)
    {
        double mean = 0,
            variance = 0,
            lowest = 0,
            widest = 0,
            neighbours = 0;
        foreach (var (demand, copies) in terms)
        {
            mean += copies * demand.Mean;
            variance += copies * demand.Variance;
            lowest += (double)copies * demand.First;
            var chances = demand.Probabilities;
            widest = Math.Max(widest, chances.Length);
            for (var n = 1; n < chances.Length; n++)
            {
                neighbours += copies * chances[n - 1] * chances[n];
            }
        }

        InvalidInputException.ThrowUnless(
            mean <= ExactEngine.MaxDemand,
            $"the demand would be about {mean:0.0e+0} parts, above the limit of {ExactEngine.MaxDemand:0e+0}; check the counts and the units of life and usage"
        );

        // The transform wraps around, so its window need only cover where the sum can fall, not everything from 0.
        var reach = 9 * Math.Sqrt(variance) + widest + 8;
        var first = (long)Math.Max(lowest, mean - reach);
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(mean + reach - first));
        var spectrum = new Complex[size];
        spectrum[0] = 1;

        // |φ(θ)| ≤ exp(−(1 − cos θ) Σ pₙpₙ₊₁), summed over the terms, so in a large fleet only the lowest frequencies remain.
        var highest =
            2 * neighbours > Vanished ? (int)(Math.Acos(1 - Vanished / neighbours) / (2 * Math.PI) * size) : size / 2;
        for (var from = 1; from <= highest; from += Vector<double>.Count)
        {
            var (sines, cosines) = Vector.SinCos(-2 * Math.PI / size * Vector.CreateSequence<double>(from, 1));
            var product = Product(terms, new ComplexLanes(cosines, sines));
            for (var k = from; k <= Math.Min(highest, from + Vector<double>.Count - 1); k++)
            {
                var shift = ((long)lowest - first) % size * k % size;
                spectrum[k] =
                    new Complex(product.Real[k - from], product.Imaginary[k - from])
                    * Complex.FromPolarCoordinates(1, -2 * Math.PI * shift / size);
                spectrum[size - k] = Complex.Conjugate(spectrum[k]);
            }
        }

        Fourier.Inverse(spectrum, FourierOptions.Matlab);
        return DemandDistribution.Trimmed((int)first, [.. spectrum.Select(value => Math.Max(0, value.Real))], 1e-13);
    }

    /// <summary>The generating function at several points. No factor exceeds 1, so a product that has vanished is done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexLanes Product((DemandDistribution Demand, long Copies)[] terms, ComplexLanes z)
    {
        var product = new ComplexLanes(Vector<double>.One, default);
        foreach (var (demand, copies) in terms)
        {
            ComplexLanes factor = default;
            var probabilities = demand.Probabilities;
            for (var n = probabilities.Length - 1; n >= 0; n--)
            {
                factor = factor * z + probabilities[n];
            }

            for (var rest = copies; ; factor = (factor * factor).Flushed())
            {
                if ((rest & 1) == 1)
                {
                    product = (product * factor).Flushed();
                }

                if ((rest >>= 1) == 0)
                {
                    break;
                }
            }

            if (product.Real == Vector<double>.Zero && product.Imaginary == Vector<double>.Zero)
            {
                break;
            }
        }

        return product;
    }

    private readonly record struct ComplexLanes(Vector<double> Real, Vector<double> Imaginary)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
            new(a.Real * b.Real - a.Imaginary * b.Imaginary, a.Real * b.Imaginary + a.Imaginary * b.Real);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static ComplexLanes operator +(ComplexLanes a, double b) =>
            new(a.Real + new Vector<double>(b), a.Imaginary);

        /// <summary>With 0 in the lanes that have vanished, before they become subnormal and slow.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexLanes Flushed()
        {
            var kept = Vector.GreaterThan<double>(Vector.Abs(Real) + Vector.Abs(Imaginary), new Vector<double>(1e-15));
            return new ComplexLanes(Real & kept, Imaginary & kept);
        }
    }
}
