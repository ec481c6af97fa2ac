using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>A run of the table's levels of which every cell has exactly one, such as the bands of age.</summary>
internal readonly record struct Factor(int First, int Count)
{
    public int End => First + Count;

    public Range Range => First..End;
}

/// <summary>Exposure at one age and time.</summary>
/// <param name="Age">The level of the age factor.</param>
/// <param name="Time">The level of the calendar factor.</param>
/// <param name="Expected">The failures expected if every level has an effect of 0.</param>
internal readonly record struct CountCell(int Age, int Time, double Expected);

/// <summary>The cells of parts that are alike in all but age and time.</summary>
/// <param name="Levels">Their levels of the other factors, in rising order.</param>
internal sealed record CellGroup(int[] Levels, CountCell[] Cells);

/// <summary>The log-likelihood around some effects, to second order.</summary>
/// <param name="Expected">The failures that these effects give each level.</param>
/// <param name="Gradient">Observed less expected failures, by level.</param>
/// <param name="Information">Minus the Hessian: the failures expected in each pair of levels.</param>
internal sealed record CountExpansion(
    double[] Effects,
    double LogLikelihood,
    double[] Expected,
    double[] Gradient,
    double[][] Information
)
{
    /// <summary>Hθ</summary>
    public double[] Pull { get; } = Array.ConvertAll(Information, row => TensorPrimitives.Dot<double>(row, Effects));

    /// <summary>g + Hθ</summary>
    public double[] PseudoData => field ??= [.. Gradient.Zip(Pull, (gradient, pull) => gradient + pull)];
}

/// <summary>
/// Poisson counts whose log rate is a sum of one effect from each factor. The age factor has the lowest levels and the
/// calendar factor the next.
/// </summary>
/// <param name="observed">The failures in each level, which is all that the likelihood needs of them.</param>
internal sealed class CountTable(IReadOnlyList<CellGroup> groups, double[] observed)
{
    public int LevelCount => observed.Length;

    public IReadOnlyList<double> Observed => observed;

    /// <param name="multipliers">The exponential of each level's effect.</param>
    public double ExpectedTotal(double[] multipliers)
    {
        double total = 0;
        foreach (var group in groups)
        {
            double inGroup = 0;
            foreach (var cell in group.Cells)
            {
                inGroup += cell.Expected * multipliers[cell.Age] * multipliers[cell.Time];
            }

            total += inGroup * SharedMultiplier(group, multipliers);
        }

        return total;
    }

    public CountExpansion Expand(double[] effects)
    {
        var multipliers = new double[LevelCount];
        VectorMath.Exp(effects, multipliers);

        var information = new double[LevelCount][];
        for (var level = 0; level < LevelCount; level++)
        {
            information[level] = new double[LevelCount];
        }

        double total = 0;
        foreach (var group in groups)
        {
            total += AddBelowDiagonal(group, multipliers, information);
        }

        var expected = new double[LevelCount];
        for (var row = 0; row < LevelCount; row++)
        {
            expected[row] = information[row][row];
            for (var column = 0; column < row; column++)
            {
                information[column][row] = information[row][column];
            }
        }

        var gradient = new double[LevelCount];
        TensorPrimitives.Subtract(observed, expected, gradient);
        var logLikelihood = TensorPrimitives.Dot<double>(observed, effects) - total;
        return new CountExpansion(effects, logLikelihood, expected, gradient, information);
    }

    private static double SharedMultiplier(CellGroup group, double[] multipliers)
    {
        double product = 1;
        foreach (var level in group.Levels)
        {
            product *= multipliers[level];
        }

        return product;
    }

    /// <summary>Adds the group's expected failures to every pair of its levels, and returns their sum.</summary>
    private static double AddBelowDiagonal(CellGroup group, double[] multipliers, double[][] information)
    {
        var shared = SharedMultiplier(group, multipliers);
        double total = 0;
        foreach (var cell in group.Cells)
        {
            var expected = cell.Expected * shared * multipliers[cell.Age] * multipliers[cell.Time];
            total += expected;
            information[cell.Age][cell.Age] += expected;
            information[cell.Time][cell.Time] += expected;
            information[cell.Time][cell.Age] += expected;
            foreach (var level in group.Levels)
            {
                information[level][cell.Age] += expected;
                information[level][cell.Time] += expected;
            }
        }

        for (var i = 0; i < group.Levels.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                information[group.Levels[i]][group.Levels[j]] += total;
            }
        }

        return total;
    }
}
