using MathNet.Numerics.Distributions;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>
/// A SplitMix64 generator. Each piece of parallel work forks its own stream, so results depend on neither the
/// number of threads nor the version of .NET. Only forking is safe from several threads at once.
/// </summary>
/// <remarks>
/// A fork depends only on its parent's seed and on its own index or name, and does not advance the parent. Two forks
/// with the same index or name are therefore the same stream, and each use needs one of its own.
/// </remarks>
/// <param name="seed">Any value; equal seeds give equal streams.</param>
public sealed class SeededRandom(long seed) : Random
{
    /// <summary>SplitMix64's step: 2⁶⁴ divided by the golden ratio.</summary>
    private const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>One bit fewer than a double holds, so that adding a half is exact.</summary>
    private const int UniformBits = 52;

    /// <summary>A smaller variation counts as none, as the gamma shape grows without bound.</summary>
    private const double NegligibleVariation = 1e-6;

    /// <summary>Inversion takes a step for each success, so a binomial with a greater mean is split first.</summary>
    private const double MaxMeanForInversion = 20;

    private readonly ulong _origin = Mix((ulong)seed + Increment);
    private ulong _position;

    /// <summary>An independent stream, the same however much of this one has been used.</summary>
    public SeededRandom Fork(long index) => new((long)(_origin ^ Mix((ulong)index * Increment + 1)));

    /// <inheritdoc cref="Fork(long)"/>
    public SeededRandom Fork(string name)
    {
        ulong hash = 17;
        foreach (var letter in name)
        {
            hash = Mix(hash + letter);
        }

        return Fork((long)hash);
    }

    /// <summary>Uniform on (0, 1), both ends excluded.</summary>
    public override double NextDouble()
    {
        _position++;
        var bits = Mix(_origin + _position * Increment) >> (64 - UniformBits);
        return (bits + 0.5) / (1L << UniformBits);
    }

    /// <summary>A whole number from 0 to just below <paramref name="maxValue"/>, each equally likely.</summary>
    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    /// <inheritdoc/>
    public override int Next() => Next(int.MaxValue);

    /// <inheritdoc/>
    public override int Next(int minValue, int maxValue) =>
        (int)(minValue + (long)(NextDouble() * ((long)maxValue - minValue)));

    /// <inheritdoc/>
    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    /// <inheritdoc/>
    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref var value in buffer)
        {
            value = (byte)Next(byte.MaxValue + 1);
        }
    }

    /// <summary>An exponential variable with mean 1.</summary>
    public double NextExponential() => -Math.Log(NextDouble());

    /// <summary>A normal variable with mean 0 and variance 1.</summary>
    public double NextNormal() => Normal.Sample(this, 0, 1);

    /// <summary>A gamma variable with the given shape and scale 1.</summary>
    /// <exception cref="ArgumentException">The shape is negative or NaN.</exception>
    public double NextGamma(double shape) => Gamma.Sample(this, shape, 1);

    /// <summary>A gamma variable with mean 1 and the given coefficient of variation.</summary>
    public double NextFactor(double variation)
    {
        if (variation < NegligibleVariation)
        {
            return 1;
        }

        var shape = 1 / (variation * variation);
        return NextGamma(shape) * variation * variation;
    }

    /// <summary>
    /// The index of an outcome, drawn with the given probabilities. The last takes whatever the others leave.
    /// </summary>
    public int NextIndex(ReadOnlySpan<double> probabilities)
    {
        var rest = NextDouble();
        for (var i = 0; i < probabilities.Length - 1; i++)
        {
            rest -= probabilities[i];
            if (rest < 0)
            {
                return i;
            }
        }

        return probabilities.Length - 1;
    }

    /// <summary>A binomial count in O(log trials); MathNet's sampler loops over the trials.</summary>
    /// <param name="trials">0 or more.</param>
    /// <param name="probability">The chance of success in one trial. Beyond 0 or 1 it is taken as that limit.</param>
    public long NextBinomial(long trials, double probability)
    {
        if (probability >= 1)
        {
            return trials;
        }

        if (trials == 0 || probability <= 0)
        {
            return 0;
        }

        if (probability > 0.5)
        {
            return trials - NextBinomial(trials, 1 - probability);
        }

        return trials * probability > MaxMeanForInversion
            ? BinomialBySplitting(trials, probability)
            : BinomialByInversion(trials, probability);
    }

    /// <inheritdoc/>
    protected override double Sample() => NextDouble();

    /// <summary>The middle order statistic of the uniforms is beta; it settles half of the trials.</summary>
    private long BinomialBySplitting(long trials, double probability)
    {
        var rank = trials / 2 + 1;
        var left = NextGamma(rank);
        var right = NextGamma(trials + 1 - rank);
        var middle = left / (left + right);

        return middle > probability
            ? NextBinomial(rank - 1, probability / middle)
            : rank + NextBinomial(trials - rank, (probability - middle) / (1 - middle));
    }

    /// <summary>Takes the chances of 0, 1, 2, … successes from a uniform until it is used up.</summary>
    private long BinomialByInversion(long trials, double probability)
    {
        var odds = probability / (1 - probability);
        var mass = Math.Exp(trials * LogMath.Log1p(-probability));
        var rest = NextDouble();

        long count = 0;
        while (rest > mass && count < trials && mass > 0)
        {
            rest -= mass;
            mass *= odds * (trials - count) / (count + 1);
            count++;
        }

        return count;
    }

    /// <summary>SplitMix64's finaliser, which spreads each bit over the whole word.</summary>
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
