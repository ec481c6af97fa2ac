using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Probabilities in logs, accurate in both tails.</summary>
public static class LogMath
{
    /// <summary>ln √(2π), the constant of the normal log density.</summary>
    public const double LogSqrtTwoPi = 0.91893853320467274178;

    /// <summary>Below this, five terms of the series of ln(1 + x) are exact to about the last digit.</summary>
    private const double Log1pSeriesLimit = 1e-3;

    /// <summary>Below this, subtracting 1 from eˣ loses more digits than eight terms of the series do.</summary>
    private const double Expm1SeriesLimit = 0.05;

    /// <summary>About ln ½, where the two ways to compute ln(1 − eˣ) are equally accurate.</summary>
    private const double ComplementCrossover = -0.7;

    /// <summary>A term below this share of the sum is lost in rounding.</summary>
    private const double SeriesTolerance = 1e-16;

    /// <summary>A factor this close to 1 is within a few roundings of it.</summary>
    private const double FractionTolerance = 1e-15;

    /// <summary>Ends a continued fraction that rounding keeps from settling.</summary>
    private const int MaxFractionTerms = 100_000;

    /// <summary>ln(1 + x). <see cref="double.LogP1"/> adds first and so loses small x.</summary>
    public static double Log1p(double x)
    {
        if (Math.Abs(x) < Log1pSeriesLimit)
        {
            return x * (1 - x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4 - x / 5))));
        }

        // The second factor undoes the rounding of the sum.
        var sum = 1 + x;
        return double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>eˣ − 1, without losing small x.</summary>
    public static double Expm1(double x)
    {
        if (Math.Abs(x) >= Expm1SeriesLimit)
        {
            return Math.Exp(x) - 1;
        }

        // Σ xⁿ/n! for n from 1 to 8, by Horner's rule.
        var fromFifthTerm = 1.0 / 120 + x * (1.0 / 720 + x * (1.0 / 5040 + x / 40320));
        return x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x * fromFifthTerm))));
    }

    /// <summary>ln(1 − eˣ) for x ≤ 0. A positive x is taken as 0, and gives −∞.</summary>
    public static double LogComplement(double x) =>
        x > ComplementCrossover ? Math.Log(-Expm1(Math.Min(x, 0))) : Log1p(-Math.Exp(x));

    /// <summary>ln(eᵃ + eᵇ).</summary>
    public static double Add(double a, double b)
    {
        var larger = Math.Max(a, b);
        return double.IsInfinity(larger) ? larger : larger + Log1p(Math.Exp(-Math.Abs(a - b)));
    }

    /// <summary>ln(eᵃ − eᵇ) for a ≥ b.</summary>
    public static double Subtract(double a, double b) => double.IsNegativeInfinity(a) ? a : a + LogComplement(b - a);

    /// <summary>1 / (1 + e⁻ˣ): the probability whose log odds are x.</summary>
    public static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    /// <summary>ln(p / (1 − p)): the log odds of a probability.</summary>
    public static double Logit(double p) => Math.Log(p) - Log1p(-p);

    /// <summary>ln P(Z &gt; z) for a standard normal Z.</summary>
    public static double NormalSurvival(double z) => NormalTail.LogSurvival(z);

    /// <summary>The z with P(Z ≤ z) = p for a standard normal Z. Here p is a plain probability, not its log.</summary>
    public static double NormalQuantile(double p) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * p);

    /// <summary>ln Q(a, x), the regularised upper incomplete gamma. MathNet's underflows and has no log form.</summary>
    /// <param name="a">The shape, above 0.</param>
    /// <param name="x">Where the tail starts. At 0 or less the result is 0.</param>
    /// <param name="logGammaOfA">ln Γ(a), which a caller with many x computes once.</param>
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

        // With front = xᵃe⁻ˣ / Γ(a), 1 − Q = front × series and Q = front × fraction. Each is quick on one side.
        var logFront = a * Math.Log(x) - x - logGammaOfA;
        if (x < a + 1)
        {
            return LogComplement(logFront + Math.Log(LowerGammaSeries(a, x)));
        }

        return logFront + Math.Log(UpperGammaFraction(a, x));
    }

    /// <summary>Σ xⁿ / (a (a + 1) … (a + n)).</summary>
    private static double LowerGammaSeries(double a, double x)
    {
        var term = 1 / a;
        var sum = term;
        for (var divisor = a + 1; term > sum * SeriesTolerance; divisor++)
        {
            term *= x / divisor;
            sum += term;
        }

        return sum;
    }

    /// <summary>Legendre's continued fraction, by Lentz's method.</summary>
    private static double UpperGammaFraction(double a, double x)
    {
        var partialDenominator = x + 1 - a;
        var numeratorRatio = double.MaxValue;
        var denominatorRatio = 1 / partialDenominator;
        var fraction = denominatorRatio;
        double change = 0;

        for (var n = 1; Math.Abs(change - 1) > FractionTolerance && n < MaxFractionTerms; n++)
        {
            var partialNumerator = n * (a - n);
            partialDenominator += 2;
            denominatorRatio = 1 / (partialDenominator + partialNumerator * denominatorRatio);
            numeratorRatio = partialDenominator + partialNumerator / numeratorRatio;
            change = numeratorRatio * denominatorRatio;
            fraction *= change;
        }

        return fraction;
    }
}
