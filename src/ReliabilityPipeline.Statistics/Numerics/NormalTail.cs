using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>
/// ln P(Z &gt; z) as polynomial pieces that interpolate MathNet's erfc at Chebyshev nodes. It is the inner loop of four
/// families and of the wear model, where erfc and a logarithm would take most of the time.
/// </summary>
internal static class NormalTail
{
    private const int Terms = 9,
        PiecesPerUnit = 8;
    private const double From = -4,
        To = 30;
    private static readonly double[] Coefficients = Tabulate();

    public static double LogSurvival(double z)
    {
        if (z < From)
        {
            var failed = Math.Exp(LogSurvival(-z));
            return -failed * (1 + failed * (0.5 + failed / 3));
        }

        if (!(z < To))
        {
            var s = 1 / (z * z);
            return -0.5 * z * z
                - LogMath.LogSqrtTwoPi
                - Math.Log(z)
                + LogMath.Log1p(-s * (1 - 3 * s * (1 - 5 * s * (1 - 7 * s * (1 - 9 * s)))));
        }

        var position = (z - From) * PiecesPerUnit;
        var c = Coefficients.AsSpan((int)position * Terms, Terms);
        double x = 2 * (position - (int)position) - 1,
            x2 = x * x,
            x4 = x2 * x2;
        return c[0] + c[1] * x + (c[2] + c[3] * x) * x2 + (c[4] + c[5] * x + (c[6] + c[7] * x) * x2 + c[8] * x4) * x4;
    }

    private static double[] Tabulate()
    {
        var nodes = new double[Terms];
        for (var k = 0; k < Terms; k++)
        {
            nodes[k] = Math.Cos(Math.PI * (k + 0.5) / Terms);
        }

        var all = new double[((int)(To - From) * PiecesPerUnit + 1) * Terms];
        for (var piece = 0; piece < all.Length / Terms; piece++)
        {
            var c = all.AsSpan(piece * Terms, Terms);
            for (var k = 0; k < Terms; k++)
            {
                var z = From + (piece + (nodes[k] + 1) / 2) / PiecesPerUnit;
                var tail = 0.5 * SpecialFunctions.Erfc(Math.Abs(z) / Constants.Sqrt2);
                c[k] = z < 0 ? LogMath.Log1p(-tail) : Math.Log(tail);
            }

            // Björck and Pereyra: divided differences, then from Newton's form to powers of x.
            for (var k = 1; k < Terms; k++)
            {
                for (var i = Terms - 1; i >= k; i--)
                {
                    c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k]);
                }
            }

            for (var k = Terms - 2; k >= 0; k--)
            {
                for (var i = k; i < Terms - 1; i++)
                {
                    c[i] -= nodes[k] * c[i + 1];
                }
            }
        }

        return all;
    }
}
