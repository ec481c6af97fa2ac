using MathNet.Numerics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>
/// ln P(Z &gt; z) as polynomial pieces that interpolate MathNet's erfc at Chebyshev nodes. It is the inner loop of four
/// families and of the wear model, where erfc and a logarithm would take most of the time.
/// </summary>
internal static class NormalTail
{
    /// <summary>The coefficients of a piece. <see cref="LogSurvival"/> is written out for this many.</summary>
    private const int Terms = 9;

    /// <summary>Short pieces let a polynomial of low degree match erfc.</summary>
    private const int PiecesPerUnit = 8;

    /// <summary>Below this z the other tail is so small that three terms of ln(1 − p) do.</summary>
    private const double TableFrom = -4;

    /// <summary>From this z on the asymptotic series is accurate, and erfc nears underflow.</summary>
    private const double TableTo = 30;

    private static readonly double[] Coefficients = Tabulate();

    public static double LogSurvival(double z)
    {
        if (z < TableFrom)
        {
            var failed = Math.Exp(LogSurvival(-z));
            return -failed * (1 + failed * (0.5 + failed / 3));
        }

        if (!(z < TableTo))
        {
            return FarTail(z);
        }

        var position = (z - TableFrom) * PiecesPerUnit;
        var piece = (int)position;
        var c = Coefficients.AsSpan(piece * Terms, Terms);

        // Estrin's scheme, in x from −1 to 1 across the piece.
        var x = 2 * (position - piece) - 1;
        var x2 = x * x;
        var x4 = x2 * x2;
        var low = c[0] + c[1] * x + (c[2] + c[3] * x) * x2;
        var high = c[4] + c[5] * x + (c[6] + c[7] * x) * x2 + c[8] * x4;
        return low + high * x4;
    }

    /// <summary>The log of φ(z)/z × (1 − 1/z² + 3/z⁴ − …).</summary>
    private static double FarTail(double z)
    {
        var s = 1 / (z * z);
        var correction = -s * (1 - 3 * s * (1 - 5 * s * (1 - 7 * s * (1 - 9 * s))));
        return -0.5 * z * z - LogMath.LogSqrtTwoPi - Math.Log(z) + LogMath.Log1p(correction);
    }

    private static double[] Tabulate()
    {
        var nodes = new double[Terms];
        for (var k = 0; k < Terms; k++)
        {
            nodes[k] = Math.Cos(Math.PI * (k + 0.5) / Terms);
        }

        // One piece to spare, for a z that rounds up to the table's end.
        var pieces = (int)(TableTo - TableFrom) * PiecesPerUnit + 1;
        var table = new double[pieces * Terms];
        for (var piece = 0; piece < pieces; piece++)
        {
            var values = table.AsSpan(piece * Terms, Terms);
            for (var k = 0; k < Terms; k++)
            {
                var z = TableFrom + (piece + (nodes[k] + 1) / 2) / PiecesPerUnit;
                var tail = 0.5 * SpecialFunctions.Erfc(Math.Abs(z) / Constants.Sqrt2);
                values[k] = z < 0 ? LogMath.Log1p(-tail) : Math.Log(tail);
            }

            Interpolate(nodes, values);
        }

        return table;
    }

    /// <summary>Replaces the values at the nodes by the coefficients of the polynomial through them.</summary>
    private static void Interpolate(double[] nodes, Span<double> values)
    {
        // Björck and Pereyra: divided differences, then from Newton's form to powers of x.
        for (var k = 1; k < Terms; k++)
        {
            for (var i = Terms - 1; i >= k; i--)
            {
                values[i] = (values[i] - values[i - 1]) / (nodes[i] - nodes[i - k]);
            }
        }

        for (var k = Terms - 2; k >= 0; k--)
        {
            for (var i = k; i < Terms - 1; i++)
            {
                values[i] -= nodes[k] * values[i + 1];
            }
        }
    }
}
