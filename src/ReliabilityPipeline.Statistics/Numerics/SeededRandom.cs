using MathNet.Numerics.Distributions;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>
/// A SplitMix64 generator. Each piece of parallel work forks its own stream, so results depend on neither the
/// number of threads nor the version of .NET.
/// </summary>
public sealed class SeededRandom(long seed) : Random
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private readonly ulong _origin = Mix((ulong)seed + Increment);
    private ulong _position;

    /// <summary>An independent stream, the same however much of this one has been used.</summary>
    public SeededRandom Fork(long index) => new((long)(_origin ^ Mix((ulong)index * Increment + 1)));

    /// <inheritdoc cref="Fork(long)"/>
    public SeededRandom Fork(string name) =>
        Fork(name.Aggregate(17L, (hash, letter) => (long)Mix((ulong)hash + letter)));

    /// <summary>Uniform on (0, 1), both ends excluded.</summary>
    public override double NextDouble() => ((Mix(_origin + ++_position * Increment) >> 12) + 0.5) / (1L << 52);

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public double NextExponential() => -Math.Log(NextDouble());

    public double NextNormal() => Normal.Sample(this, 0, 1);

    public double NextGamma(double shape) => Gamma.Sample(this, shape, 1);

    /// <summary>A gamma variable with mean 1 and the given coefficient of variation.</summary>
    public double NextFactor(double variation) =>
        variation < 1e-6 ? 1 : NextGamma(1 / (variation * variation)) * variation * variation;

    /// <summary>The index of an outcome, drawn with the given probabilities.</summary>
    public int NextIndex(ReadOnlySpan<double> probabilities)
    {
        var rest = NextDouble();
        for (var i = 0; i < probabilities.Length - 1; i++)
        {
            if ((rest -= probabilities[i]) < 0)
            {
                return i;
            }
        }

        return probabilities.Length - 1;
    }

    /// <summary>A binomial count in O(log trials); MathNet's sampler loops over the trials.</summary>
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

        if (trials * probability > 20)
        {
            // The middle order statistic of the uniforms is beta; it settles half of the trials.
            var rank = trials / 2 + 1;
            var left = NextGamma(rank);
            var middle = left / (left + NextGamma(trials + 1 - rank));
            return middle > probability
                ? NextBinomial(rank - 1, probability / middle)
                : rank + NextBinomial(trials - rank, (probability - middle) / (1 - middle));
        }

        double mass = Math.Exp(trials * LogMath.Log1p(-probability)),
            rest = NextDouble(),
            odds = probability / (1 - probability);
        long count = 0;
        while (rest > mass && count < trials && mass > 0)
        {
            rest -= mass;
            mass *= odds * (trials - count) / ++count;
        }

        return count;
    }

    protected override double Sample() => NextDouble();

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
