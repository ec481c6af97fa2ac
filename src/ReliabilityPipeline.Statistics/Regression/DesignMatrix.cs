using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>
/// The covariates' terms as columns of mean 0 and variance 1, on which Newton's method behaves whatever their units.
/// </summary>
internal sealed class DesignMatrix
{
    /// <exception cref="InvalidInputException">A term is constant, or follows from the others.</exception>
    public DesignMatrix(IReadOnlyList<Covariate> covariates)
    {
        Covariates = covariates;
        Terms = [.. covariates.SelectMany(covariate => covariate.Terms)];
        Columns = [.. covariates.SelectMany(covariate => covariate.Columns())];
        Centres = new double[Terms.Length];
        Spreads = new double[Terms.Length];
        for (var term = 0; term < Terms.Length; term++)
        {
            Standardise(term);
        }

        RefuseCombinations();
    }

    public IReadOnlyList<Covariate> Covariates { get; }

    public string[] Terms { get; }

    /// <summary>By term, and then by row.</summary>
    public double[][] Columns { get; }

    public double[] Centres { get; }

    public double[] Spreads { get; }

    /// <summary>The standardised terms of a unit, from a value for each covariate.</summary>
    public double[] Encode(IReadOnlyDictionary<string, string> values)
    {
        var raw = Covariates.SelectMany(covariate => covariate.Encode(values[covariate.Name]));
        return [.. raw.Select((value, term) => (value - Centres[term]) / Spreads[term])];
    }

    public double[] Row(int row) => Array.ConvertAll(Columns, column => column[row]);

    /// <summary>The columns, with only these rows and in their order.</summary>
    public double[][] Gather(int[] rows) =>
        Workers.Map(Columns.Length, term => Picked(Columns[term], rows), CancellationToken.None);

    private static double[] Picked(double[] column, int[] rows)
    {
        var picked = GC.AllocateUninitializedArray<double>(rows.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            picked[i] = column[rows[i]];
        }

        return picked;
    }

    private void Standardise(int term)
    {
        var column = Columns[term];
        var varies = TensorPrimitives.Min<double>(column) < TensorPrimitives.Max<double>(column);
        InvalidInputException.ThrowUnless(varies, $"'{Terms[term]}' has only one value, so it explains nothing");

        Centres[term] = TensorPrimitives.Sum<double>(column) / column.Length;
        TensorPrimitives.Subtract(column, Centres[term], column);
        Spreads[term] = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(column) / column.Length);
        TensorPrimitives.Divide(column, Spreads[term], column);
    }

    private void RefuseCombinations()
    {
        var correlations = Cholesky.OfSemidefinite(Terms.Length, Correlation);
        for (var term = 0; term < Terms.Length; term++)
        {
            InvalidInputException.ThrowUnless(
                !correlations.FollowsFromEarlierRows(term),
                $"'{Terms[term]}' follows from the covariates before it, so their effects cannot be told apart"
            );
        }
    }

    private double Correlation(int term, int other) =>
        term == other ? 1 : TensorPrimitives.Dot<double>(Columns[term], Columns[other]) / Columns[term].Length;
}
