using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// The standard member of a location-scale family: ln f and ln S at many z, each with its first two derivatives.
/// </summary>
internal abstract class StandardDistribution
{
    public abstract double Quantile(double probability);

    public abstract void LogDensity(
        ReadOnlySpan<double> z,
        Span<double> value,
        Span<double> first,
        Span<double> second
    );

    public abstract void LogSurvival(
        ReadOnlySpan<double> z,
        Span<double> value,
        Span<double> first,
        Span<double> second
    );
}

/// <summary>The Weibull's standard member: ln S = −eᶻ.</summary>
internal sealed class StandardExtremeValue : StandardDistribution
{
    public override double Quantile(double probability) => Math.Log(-LogMath.Log1p(-probability));

    public override void LogDensity(ReadOnlySpan<double> z, Span<double> value, Span<double> first, Span<double> second)
    {
        // ln f = z + ln S.
        LogSurvival(z, value, first, second);
        TensorPrimitives.Add(value, z, value);
        TensorPrimitives.Add(first, 1, first);
    }

    public override void LogSurvival(
        ReadOnlySpan<double> z,
        Span<double> value,
        Span<double> first,
        Span<double> second
    )
    {
        // It stays finite, so a row of weight 0 adds 0.
        VectorMath.Map(z, value, [MethodImpl(VectorMath.Kernel)] (x) => -VectorMath.Exp(x));
        value.CopyTo(first);
        value.CopyTo(second);
    }
}

/// <summary>The standard member of the normal and the lognormal: ln f = −z²/2 − ln √(2π).</summary>
internal sealed class StandardNormal : StandardDistribution
{
    public override double Quantile(double probability) => LogMath.NormalQuantile(probability);

    public override void LogDensity(ReadOnlySpan<double> z, Span<double> value, Span<double> first, Span<double> second)
    {
        TensorPrimitives.Multiply(z, -0.5, value);
        TensorPrimitives.MultiplyAdd(value, z, -LogMath.LogSqrtTwoPi, value);
        TensorPrimitives.Negate(z, first);
        second.Fill(-1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void LogSurvival(
        ReadOnlySpan<double> z,
        Span<double> value,
        Span<double> first,
        Span<double> second
    )
    {
        // The first derivative's buffer starts as the log hazard, ln f − ln S.
        for (var i = 0; i < z.Length; i++)
        {
            value[i] = LogMath.NormalSurvival(z[i]);
            first[i] = -0.5 * z[i] * z[i] - LogMath.LogSqrtTwoPi - value[i];
        }

        // With the hazard h: (ln S)′ = −h and (ln S)″ = −h(h − z).
        VectorMath.Exp(first, first);
        TensorPrimitives.Subtract(first, z, second);
        TensorPrimitives.Negate(first, first);
        TensorPrimitives.Multiply(second, first, second);
    }
}

/// <summary>The loglogistic's standard member: ln S = −ln(1 + eᶻ).</summary>
internal sealed class StandardLogistic : StandardDistribution
{
    public override double Quantile(double probability) => LogMath.Logit(probability);

    public override void LogDensity(ReadOnlySpan<double> z, Span<double> value, Span<double> first, Span<double> second)
    {
        // ln f = z + 2 ln S.
        LogSurvival(z, value, first, second);
        for (var i = 0; i < z.Length; i++)
        {
            value[i] = z[i] + 2 * value[i];
            first[i] = 1 + 2 * first[i];
            second[i] = 2 * second[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void LogSurvival(
        ReadOnlySpan<double> z,
        Span<double> value,
        Span<double> first,
        Span<double> second
    )
    {
        for (var i = 0; i < z.Length; i++)
        {
            // In terms of e^(−|z|), which cannot overflow.
            var small = Math.Exp(-Math.Abs(z[i]));
            value[i] = -Math.Max(z[i], 0) - LogMath.Log1p(small);
            first[i] = -(z[i] > 0 ? 1 : small) / (1 + small);
            second[i] = -small / ((1 + small) * (1 + small));
        }
    }
}
