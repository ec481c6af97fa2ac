using System.Numerics.Tensors;

namespace ReliabilityPipeline.Fleet.Layers;

/// <summary>
/// The Cholesky factor L of A = LLᵀ, by rows. A search factors thousands of small matrices, which a general
/// library's checks and copies would slow severalfold.
/// </summary>
internal sealed class TriangularFactor
{
    /// <summary>Stands in for a pivot that rounding has pushed to zero or below, in a nearly singular matrix.</summary>
    private const double SmallestPivot = 1e-10;

    private readonly double[][] _rows;

    /// <param name="lowerRows">Row i of A up to its diagonal. The arrays are overwritten.</param>
    public TriangularFactor(double[][] lowerRows)
    {
        _rows = lowerRows;
        for (var i = 0; i < _rows.Length; i++)
        {
            var row = _rows[i];
            for (var j = 0; j < i; j++)
            {
                row[j] = (row[j] - Dot(row, _rows[j], j)) / _rows[j][j];
            }

            row[i] = Math.Sqrt(Math.Max(SmallestPivot, row[i] - Dot(row, row, i)));
            LogDeterminant += Math.Log(row[i]);
        }
    }

    /// <summary>Of L, and so half that of A.</summary>
    public double LogDeterminant { get; }

    /// <summary>The columns of L for the covariance of <paramref name="size"/> variables.</summary>
    public static double[][] ColumnsOf(int size, Func<int, int, double> covariance)
    {
        var rows = new double[size][];
        for (var i = 0; i < size; i++)
        {
            rows[i] = new double[i + 1];
            for (var j = 0; j <= i; j++)
            {
                rows[i][j] = covariance(i, j);
            }
        }

        var factor = new TriangularFactor(rows);
        var columns = new double[size][];
        for (var j = 0; j < size; j++)
        {
            columns[j] = new double[size];
            for (var i = j; i < size; i++)
            {
                columns[j][i] = factor._rows[i][j];
            }
        }

        return columns;
    }

    /// <summary>Replaces x by A⁻¹x.</summary>
    public void Solve(double[] x)
    {
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - Dot(_rows[i], x, i)) / _rows[i][i];
        }

        SolveTransposed(x);
    }

    /// <summary>Replaces x by L⁻ᵀx, which turns standard normal noise into noise of covariance A⁻¹.</summary>
    public void SolveTransposed(double[] x)
    {
        for (var i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= _rows[i][i];
            var earlier = x.AsSpan(0, i);
            TensorPrimitives.MultiplyAdd(_rows[i].AsSpan(0, i), -x[i], earlier, earlier);
        }
    }

    private static double Dot(double[] left, double[] right, int length) =>
        length == 0 ? 0 : TensorPrimitives.Dot<double>(left.AsSpan(0, length), right.AsSpan(0, length));
}
