using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Probabilities in logs, accurate in both tails.</summary>
public static class LogMath
{
    public const double LogSqrtTwoPi = 0.91893853320467274178;

    /// <summary>ln(1 + x). <see cref="double.LogP1"/> adds first and so loses small x.</summary>
    public static double Log1p(double x)
    {
        if (Math.Abs(x) < 1e-3)
        {
            return x * (1 - x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4 - x / 5))));
        }

        var sum = 1 + x;
        return double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>eˣ − 1.</summary>
    public static double Expm1(double x)
    {
        if (Math.Abs(x) >= 0.05)
        {
            return Math.Exp(x) - 1;
        }

        return x
            * (
                1
                + x
                    * (
                        1.0 / 2
                        + x
                            * (
                                1.0 / 6
                                + x * (1.0 / 24 + x * (1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040 + x / 40320))))
                            )
                    )
            );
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
    public static double NormalSurvival(double z) => NormalTail.LogSurvival(z);

    public static double NormalQuantile(double p) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p);

    /// <summary>ln Q(a, x), the regularised upper incomplete gamma. MathNet's underflows and has no log form.</summary>
    public static double GammaSurvival(double a, double x, double logGammaOfA)
    {
        if (x <= 0)
        {
            return 0;
        }

        if (double.IsPositiveInfinity(x))
        {
            return double.NegativeInfinity;
        }

        var logFront = a * Math.Log(x) - x - logGammaOfA;
        if (x < a + 1)
        {
            // P = front × Σ xⁿ / (a (a + 1) … (a + n))
            double term = 1 / a,
                sum = term;
            for (var n = a + 1; term > sum * 1e-16; n++)
            {
                term *= x / n;
                sum += term;
            }

            return LogComplement(logFront + Math.Log(sum));
        }

        // Legendre's continued fraction, by Lentz's method.
        double b = x + 1 - a,
            c = double.MaxValue,
            d = 1 / b,
            fraction = d,
            change = 0;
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
