using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Probabilities in logs, accurate in both tails.</summary>
public static class LogMath
{
    public const double LogSqrtTwoPi = 0.91893853320467274178;

    /// <summary>ln(1 + x). <see cref="double.LogP1"/> adds first and so loses small x.</summary>
    public static double Log1p(double x)
    {
        var sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>eˣ − 1.</summary>
    public static double Expm1(double x)
    {
        var power = Math.Exp(x);
        if (Math.Abs(x) > 0.5) return power - 1;
        return power == 1 ? x : (power - 1) * (x / Math.Log(power));
    }

    /// <summary>ln(1 − eˣ) for x ≤ 0.</summary>
    public static double LogComplement(double x) => x > -0.7 ? Math.Log(-Expm1(Math.Min(x, 0))) : Log1p(-Math.Exp(x));

    /// <summary>ln(eᵃ + eᵇ).</summary>
    public static double Add(double a, double b)
    {
        var larger = Math.Max(a, b);
        return double.IsInfinity(larger) ? larger : larger + Log1p(Math.Exp(-Math.Abs(a - b)));
    }

    /// <summary>ln(eᵃ − eᵇ) for a ≥ b.</summary>
    public static double Subtract(double a, double b) => double.IsNegativeInfinity(a) ? a : a + LogComplement(b - a);

    public static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    public static double Logit(double p) => Math.Log(p) - Log1p(-p);

    /// <summary>ln P(Z &gt; z) for a standard normal Z.</summary>
    public static double NormalSurvival(double z)
    {
        if (z < 0) return Log1p(-0.5 * SpecialFunctions.Erfc(-z / Constants.Sqrt2));
        if (z < 30) return Math.Log(0.5 * SpecialFunctions.Erfc(z / Constants.Sqrt2));
        var s = 1 / (z * z);
        return -0.5 * z * z - LogSqrtTwoPi - Math.Log(z) + Log1p(-s * (1 - 3 * s * (1 - 5 * s * (1 - 7 * s * (1 - 9 * s)))));
    }

    public static double NormalQuantile(double p) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p);

    /// <summary>ln Q(a, x), the regularised upper incomplete gamma. MathNet's underflows and has no log form.</summary>
    public static double GammaSurvival(double a, double x, double logGammaOfA)
    {
        if (x <= 0) return 0;
        if (double.IsPositiveInfinity(x)) return double.NegativeInfinity;
        var logFront = a * Math.Log(x) - x - logGammaOfA;
        if (x < a + 1)
        {
            // P = front × Σ xⁿ / (a (a + 1) … (a + n))
            double term = 1 / a, sum = term;
            for (var n = a + 1; term > sum * 1e-16; n++)
            {
                term *= x / n;
                sum += term;
            }

            return LogComplement(logFront + Math.Log(sum));
        }

        // Legendre's continued fraction, by Lentz's method.
        double b = x + 1 - a, c = double.MaxValue, d = 1 / b, fraction = d, change = 0;
        for (var n = 1; Math.Abs(change - 1) > 1e-15 && n < 100_000; n++)
        {
            var numerator = n * (a - n);
            b += 2;
            d = 1 / (b + numerator * d);
            c = b + numerator / c;
            change = c * d;
            fraction *= change;
        }

        return logFront + Math.Log(fraction);
    }
}
