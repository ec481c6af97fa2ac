using MathNet.Numerics.LinearAlgebra;

namespace ReliabilityPipeline.UnitTests.Lives;

public class CholeskyTests
{
    private const double Rounding = 1e-10;

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(40)]
    public void The_factor_and_its_solutions_match_MathNet(int size)
    {
        var matrix = Matrix<double>.Build.RandomPositiveDefinite(size, seed: 1);
        matrix += Matrix<double>.Build.DenseIdentity(size);
        var right = Vector<double>.Build.Random(size, seed: 2);
        var expected = matrix.Cholesky();

        var factor = Cholesky.Of(matrix.ToArray())!;

        AssertClose(expected.Factor.ToColumnMajorArray(), factor.Columns().SelectMany(column => column));
        AssertClose(expected.Solve(right), factor.Solve([.. right]));
        AssertClose(expected.Factor.Transpose().Solve(right), factor.SolveTransposed([.. right]));
        AssertClose(matrix.Inverse().ToRowMajorArray(), factor.Inverse().Cast<double>());
        Assert.Equal(expected.DeterminantLn / 2, factor.LogDeterminantOfFactor, Rounding);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_matrix_that_is_not_positive_definite_has_no_factor(double offDiagonal)
    {
        double[,] matrix =
        {
            { 1, offDiagonal },
            { offDiagonal, 1 },
        };

        Assert.Null(Cholesky.Of(matrix));
    }

    [Fact]
    public void A_singular_covariance_has_a_factor_that_shows_which_rows_add_nothing()
    {
        // The second variable is a copy of the first, and the third is independent of both.
        int[] source = [0, 0, 1];

        var factor = Cholesky.OfSemidefinite(source.Length, (i, j) => source[i] == source[j] ? 1 : 0);

        AssertClose([1, 1, 0], factor.Columns()[0]);
        AssertClose([0, 0, 1], factor.Columns()[2]);
        Assert.Equal([false, true, false], Enumerable.Range(0, source.Length).Select(factor.FollowsFromEarlierRows));
    }

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) < Rounding);
}
