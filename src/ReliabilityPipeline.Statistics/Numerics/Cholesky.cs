namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>
/// A = LLᵀ for the small matrices of inner loops, where MathNet's exception on an indefinite A costs too much.
/// </summary>
internal sealed class Cholesky
{
    private readonly double[,] _lower;

    private Cholesky(double[,] lower) => _lower = lower;

    public int Size => _lower.GetLength(0);

    /// <summary>ln det L, which is half of ln det A.</summary>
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
                var rest = matrix[i, j];
                for (var k = 0; k < j; k++)
                {
                    rest -= lower[i, k] * lower[j, k];
                }

                if (j < i)
                {
                    lower[i, j] = rest / lower[j, j];
                }
                else if (rest > 0 && double.IsFinite(rest))
                {
                    lower[i, i] = Math.Sqrt(rest);
                }
                else
                {
                    return null;
                }
            }
        }

        return new Cholesky(lower);
    }

    /// <summary>centre + Lz, which gives uncorrelated z the covariance A.</summary>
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
        var packed = new double[Size * (Size + 1) / 2];
        for (var j = 0; j < Size; j++)
        {
            var column = UnitVector(j);
            Whiten(column);
            for (var i = j; i < Size; i++)
            {
                var rowStart = i * (i + 1) / 2;
                packed[rowStart + j] = column[i];
            }
        }

        return packed;
    }

    /// <summary>The x for which Ax = <paramref name="right"/>.</summary>
    public double[] Solve(double[] right)
    {
        double[] x = [.. right];
        Whiten(x);

        // Back substitution with Lᵀ.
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

    /// <summary>A⁻¹.</summary>
    public double[,] Inverse()
    {
        var inverse = new double[Size, Size];
        for (var j = 0; j < Size; j++)
        {
            var column = Solve(UnitVector(j));
            for (var i = 0; i < Size; i++)
            {
                inverse[i, j] = column[i];
            }
        }

        return inverse;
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

    private double[] UnitVector(int axis)
    {
        var unit = new double[Size];
        unit[axis] = 1;
        return unit;
    }
}
