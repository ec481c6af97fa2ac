using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;
using Term = (ReliabilityPipeline.Fleet.Demand.DemandDistribution Demand, long Copies);

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// The distribution of a sum of many independent counts: their generating functions multiplied, then one inverse FFT.
/// </summary>
internal static class IndependentSum
{
    /// <summary>Minus the logarithm of a transform that is lost in rounding.</summary>
    private const double Vanished = 33;

    /// <summary>
    /// Standard deviations that the window covers on each side; a normal tail beyond is lost in rounding.
    /// </summary>
    private const double WindowDeviations = 9;

    /// <summary>Further counts on each side, as a small sum has a longer tail than a normal one.</summary>
    private const double WindowPadding = 8;

    /// <summary>Chances below this are the rounding noise of the FFT.</summary>
    private const double Noise = 1e-13;

    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public static DemandDistribution Of(Term[] terms)
    {
        var sum = Outline(terms);
        InvalidInputException.ThrowUnless(
            sum.Mean <= DemandLimits.MaxDemand,
            $"the demand would be about {sum.Mean:0.0e+0} parts, above the limit of {DemandLimits.MaxDemand:0e+0}; "
                + "check the counts and the units of life and usage"
        );

        // The transform wraps around, so its window need only cover where the sum can fall, not everything from 0.
        var reach = WindowDeviations * Math.Sqrt(sum.Variance) + sum.WidestTerm + WindowPadding;
        var first = (long)Math.Max(sum.Lowest, sum.Mean - reach);
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(sum.Mean + reach - first));

        var highestFrequency = HighestFrequency(sum.Neighbours, size);
        var spectrum = Spectrum(terms, size, highestFrequency, offset: (long)sum.Lowest - first);
        Fourier.Inverse(spectrum, FourierOptions.Matlab);

        var probabilities = Array.ConvertAll(spectrum, value => Math.Max(0, value.Real));
        return DemandDistribution.Trimmed((int)first, probabilities, Noise);
    }

    private static SumOutline Outline(Term[] terms)
    {
        double mean = 0;
        double variance = 0;
        double lowest = 0;
        double widestTerm = 0;
        double neighbours = 0;
        foreach (var (demand, copies) in terms)
        {
            mean += copies * demand.Mean;
            variance += copies * demand.Variance;
            lowest += (double)copies * demand.First;

            var chances = demand.Probabilities;
            widestTerm = Math.Max(widestTerm, chances.Length);
            for (var n = 1; n < chances.Length; n++)
            {
                neighbours += copies * chances[n - 1] * chances[n];
            }
        }

        return new SumOutline(mean, variance, lowest, widestTerm, neighbours);
    }

    /// <summary>
    /// |φ(θ)| ≤ exp(−(1 − cos θ) Σ pₙpₙ₊₁), summed over the terms, so in a large fleet only the lowest frequencies
    /// remain.
    /// </summary>
    private static int HighestFrequency(double neighbours, int size)
    {
        var someVanish = 2 * neighbours > Vanished;
        if (!someVanish)
        {
            return size / 2;
        }

        var vanishingAngle = Math.Acos(1 - Vanished / neighbours);
        return (int)(vanishingAngle / (2 * Math.PI) * size);
    }

    /// <summary>The discrete Fourier transform of the sum, a vector of frequencies at a time.</summary>
    /// <param name="offset">Where the lowest possible sum lies, counted from the start of the window.</param>
    private static Complex[] Spectrum(Term[] terms, int size, int highestFrequency, long offset)
    {
        var spectrum = new Complex[size];
        spectrum[0] = 1;

        var lanes = Vector<double>.Count;
        for (var from = 1; from <= highestFrequency; from += lanes)
        {
            var angles = -2 * Math.PI / size * Vector.CreateSequence<double>(from, 1);
            var (sines, cosines) = Vector.SinCos(angles);
            var product = Product(terms, new ComplexLanes(cosines, sines));

            var to = Math.Min(highestFrequency, from + lanes - 1);
            for (var k = from; k <= to; k++)
            {
                var unshifted = new Complex(product.Real[k - from], product.Imaginary[k - from]);
                var shift = offset % size * k % size;
                spectrum[k] = unshifted * Complex.FromPolarCoordinates(1, -2 * Math.PI * shift / size);

                // Probabilities are real, so the upper half of the spectrum mirrors the lower.
                spectrum[size - k] = Complex.Conjugate(spectrum[k]);
            }
        }

        return spectrum;
    }

    /// <summary>
    /// The generating function at several points. No factor exceeds 1, so a product that has vanished is done.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ComplexLanes Product(Term[] terms, ComplexLanes z)
    {
        var product = new ComplexLanes(Vector<double>.One, default);
        foreach (var (demand, copies) in terms)
        {
            // Σ pₙzⁿ, by Horner's rule.
            ComplexLanes factor = default;
            var probabilities = demand.Probabilities;
            for (var n = probabilities.Length - 1; n >= 0; n--)
            {
                factor = factor * z + probabilities[n];
            }

            // Times factor^copies, by repeated squaring.
            var exponent = copies;
            while (true)
            {
                if ((exponent & 1) == 1)
                {
                    product = (product * factor).Flushed();
                }

                exponent >>= 1;
                if (exponent == 0)
                {
                    break;
                }

                factor = (factor * factor).Flushed();
            }

            var hasVanished = product.Real == Vector<double>.Zero && product.Imaginary == Vector<double>.Zero;
            if (hasVanished)
            {
                break;
            }
        }

        return product;
    }

    /// <summary>What can be said of the sum before it is computed.</summary>
    /// <param name="WidestTerm">The most counts that one term spans.</param>
    /// <param name="Neighbours">Σ pₙpₙ₊₁ over the terms, which says how fast the spectrum falls.</param>
    private readonly record struct SumOutline(
        double Mean,
        double Variance,
        double Lowest,
        double WidestTerm,
        double Neighbours
    );

    /// <summary>One complex number in each lane of a SIMD vector.</summary>
    private readonly record struct ComplexLanes(Vector<double> Real, Vector<double> Imaginary)
    {
        /// <summary>Beside the total probability of 1, a value below this is lost in rounding.</summary>
        private const double Negligible = 1e-15;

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
            var size = Vector.Abs(Real) + Vector.Abs(Imaginary);
            var kept = Vector.GreaterThan<double>(size, new Vector<double>(Negligible));
            return new ComplexLanes(Real & kept, Imaginary & kept);
        }
    }
}
