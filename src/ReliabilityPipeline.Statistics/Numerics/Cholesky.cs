namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>A = LLᵀ for the small matrices of inner loops, where MathNet's exception on an indefinite A costs too much.</summary>
internal sealed class Cholesky
{
    private readonly double[,] _lower;

    private Cholesky(double[,] lower) => _lower = lower;

    public int Size => _lower.GetLength(0);

    public double LogDeterminantOfFactor => Enumerable.Range(0, Size).Sum(i => Math.Log(_lower[i, i]));

    /// <summary>Null unless the matrix is positive definite.</summary>
    public static Cholesky? Of(double[,] matrix)
    {
        var size = matrix.GetLength(0);
        var lower = new double[size, size];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var sum = matrix[i, j];
                for (var k = 0; k < j; k++)
                {
                    sum -= lower[i, k] * lower[j, k];
                }

                if (i == j && !(sum > 0 && double.IsFinite(sum)))
                {
                    return null;
                }

                lower[i, j] = i == j ? Math.Sqrt(sum) : sum / lower[j, j];
            }
        }

        return new Cholesky(lower);
    }

    /// <summary>centre + Lz</summary>
    public double[] Colour(ReadOnlySpan<double> z, double[] centre)
    {
        double[] result = [.. centre];
        for (var i = 0; i < result.Length; i++)
        {
            for (var k = 0; k <= i; k++)
            {
                result[i] += _lower[i, k] * z[k];
            }
        }

        return result;
    }

    /// <summary>L⁻¹, row by row, without the zeros above the diagonal.</summary>
    public double[] PackedInverseFactor()
    {
        double[][] columns =
        [
            .. Enumerable.Range(0, Size).Select(j => Enumerable.Range(0, Size).Select(i => i == j ? 1.0 : 0).ToArray()),
        ];
        foreach (var column in columns)
        {
            Whiten(column);
        }

        return [.. Enumerable.Range(0, Size).SelectMany(i => columns.Take(i + 1).Select(column => column[i]))];
    }

    /// <summary>Replaces x by L⁻¹x.</summary>
    private void Whiten(Span<double> x)
    {
        for (var i = 0; i < x.Length; i++)
        {
            for (var k = 0; k < i; k++)
            {
                x[i] -= _lower[i, k] * x[k];
            }

            x[i] /= _lower[i, i];
        }
    }

    public double[] Solve(double[] right)
    {
        double[] x = [.. right];
        Whiten(x);
        for (var i = x.Length - 1; i >= 0; i--)
        {
            for (var k = i + 1; k < x.Length; k++)
            {
                x[i] -= _lower[k, i] * x[k];
            }

            x[i] /= _lower[i, i];
        }

        return x;
    }

    public double[,] Inverse()
    {
        var inverse = new double[Size, Size];
        for (var i = 0; i < Size; i++)
        {
            var unit = new double[Size];
            unit[i] = 1;
            var column = Solve(unit);
            for (var j = 0; j < Size; j++)
            {
                inverse[j, i] = column[j];
            }
        }

        return inverse;
    }
}
