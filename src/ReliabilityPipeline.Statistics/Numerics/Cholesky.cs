using System.Numerics.Tensors;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>The factorisation A = LLᵀ of a small symmetric matrix, with L lower triangular.</summary>
/// <remarks>
/// Only A's lower triangle is read, and the factor never changes once it is made. MathNet's factorisation is
/// several times slower from some 60 rows on, and throws on the indefinite matrices that a Newton search often meets.
/// </remarks>
public sealed class Cholesky
{
    /// <summary>Stands in for a pivot that rounding has pushed to zero or below, in a nearly singular matrix.</summary>
    private const double SmallestPivot = 1e-10;

    /// <summary>Fewer products do not fill a vector register, and a plain loop sums them sooner.</summary>
    private const int FewestForVectors = 8;

    /// <summary>Row i of L, up to its diagonal.</summary>
    private readonly double[][] _rows;

    private Cholesky(double[][] lowerRows, double smallestPivot)
    {
        _rows = lowerRows;
        for (var i = 0; i < _rows.Length; i++)
        {
            var row = _rows[i];
            for (var j = 0; j < i; j++)
            {
                row[j] = LessProducts(row[j], row, _rows[j], j) / _rows[j][j];
            }

            var pivot = LessProducts(row[i], row, row, i);
            row[i] = Math.Sqrt(Math.Max(smallestPivot, pivot));
        }
    }

    /// <summary>ln det L, which is half of ln det A.</summary>
    public double LogDeterminantOfFactor => _rows.Sum(row => Math.Log(row[^1]));

    internal int Size => _rows.Length;

    /// <summary>
    /// Factors a matrix that may be singular, and whose diagonal is not far below 1. A pivot under 10⁻¹⁰ is raised to
    /// that, so there is always a factor.
    /// </summary>
    /// <param name="size">The number of rows.</param>
    /// <param name="entry">The entry in a row and a column.</param>
    public static Cholesky OfSemidefinite(int size, Func<int, int, double> entry) =>
        OfSemidefinite(LowerRows(size, entry));

    /// <inheritdoc cref="OfSemidefinite(int, Func{int, int, double})" path="/summary"/>
    /// <param name="lowerRows">Row i of A, up to its diagonal. The factor takes the arrays over.</param>
    public static Cholesky OfSemidefinite(double[][] lowerRows) => new(lowerRows, SmallestPivot);

    /// <summary>The columns of L, with the zeros above the diagonal.</summary>
    public double[][] Columns()
    {
        var columns = new double[Size][];
        for (var j = 0; j < Size; j++)
        {
            columns[j] = new double[Size];
            for (var i = j; i < Size; i++)
            {
                columns[j][i] = _rows[i][j];
            }
        }

        return columns;
    }

    /// <summary>The x for which Ax = <paramref name="right"/>.</summary>
    public double[] Solve(double[] right)
    {
        double[] x = [.. right];
        SubstituteForward(x);
        SubstituteBack(x);
        return x;
    }

    /// <summary>
    /// The x for which Lᵀx = <paramref name="right"/>. It turns standard normal noise into noise of covariance A⁻¹.
    /// </summary>
    public double[] SolveTransposed(double[] right)
    {
        double[] x = [.. right];
        SubstituteBack(x);
        return x;
    }

    /// <summary>Null unless the matrix is positive definite.</summary>
    internal static Cholesky? Of(double[,] matrix)
    {
        var lowerRows = LowerRows(matrix.GetLength(0), (i, j) => matrix[i, j]);
        var factor = new Cholesky(lowerRows, smallestPivot: 0);
        var isDefinite = Array.TrueForAll(factor._rows, row => row[^1] > 0 && double.IsFinite(row[^1]));
        return isDefinite ? factor : null;
    }

    /// <summary>Whether a row of A is a combination of those before it, but for rounding.</summary>
    internal bool FollowsFromEarlierRows(int row) => !(_rows[row][row] > Math.Sqrt(SmallestPivot));

    /// <summary>centre + Lz, which gives uncorrelated z the covariance A.</summary>
    internal double[] Colour(double[] z, double[] centre)
    {
        double[] result = [.. centre];
        for (var i = 0; i < Size; i++)
        {
            for (var k = 0; k <= i; k++)
            {
                result[i] += _rows[i][k] * z[k];
            }
        }

        return result;
    }

    /// <summary>L⁻¹, row by row, without the zeros above the diagonal.</summary>
    internal double[] PackedInverseFactor()
    {
        var packed = new double[Size * (Size + 1) / 2];
        for (var j = 0; j < Size; j++)
        {
            var column = UnitVector(j);
            SubstituteForward(column);
            for (var i = j; i < Size; i++)
            {
                var rowStart = i * (i + 1) / 2;
                packed[rowStart + j] = column[i];
            }
        }

        return packed;
    }

    /// <summary>A⁻¹.</summary>
    internal double[,] Inverse()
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

    private static double[][] LowerRows(int size, Func<int, int, double> entry)
    {
        var rows = new double[size][];
        for (var i = 0; i < size; i++)
        {
            rows[i] = new double[i + 1];
            for (var j = 0; j <= i; j++)
            {
                rows[i][j] = entry(i, j);
            }
        }

        return rows;
    }

    /// <summary>The value, less the products of the first <paramref name="count"/> pairs.</summary>
    private static double LessProducts(double value, double[] left, double[] right, int count)
    {
        if (count >= FewestForVectors)
        {
            return value - TensorPrimitives.Dot<double>(left.AsSpan(0, count), right.AsSpan(0, count));
        }

        for (var k = 0; k < count; k++)
        {
            value -= left[k] * right[k];
        }

        return value;
    }

    /// <summary>Replaces x by L⁻¹x.</summary>
    private void SubstituteForward(double[] x)
    {
        for (var i = 0; i < Size; i++)
        {
            x[i] = LessProducts(x[i], _rows[i], x, i) / _rows[i][i];
        }
    }

    /// <summary>Replaces x by L⁻ᵀx.</summary>
    private void SubstituteBack(double[] x)
    {
        for (var i = Size - 1; i >= 0; i--)
        {
            var rest = x[i];
            for (var k = i + 1; k < Size; k++)
            {
                rest -= _rows[k][i] * x[k];
            }

            x[i] = rest / _rows[i][i];
        }
    }

    private double[] UnitVector(int axis)
    {
        var unit = new double[Size];
        unit[axis] = 1;
        return unit;
    }
}
