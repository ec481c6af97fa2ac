namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>The whole fleet's parts in one period and one band of age.</summary>
/// <param name="BaseExpected">The failures expected if every weight is 0.</param>
internal readonly record struct AgeCell(int Band, double Usage, int Failures, double LogAge, double BaseExpected);

/// <summary>One period's cells, with how each weight of an explanation moves their log hazard.</summary>
/// <param name="Rows">One row of weights after another, in the order of the cells.</param>
internal sealed record PeriodDesign(AgeCell[] Cells, double[] Rows, int RowLength)
{
    public ReadOnlySpan<double> Row(int cell) => Rows.AsSpan(cell * RowLength, RowLength);

    public double Expected(int cell, ReadOnlySpan<double> weights) =>
        Cells[cell].BaseExpected * Math.Exp(ShortVectors.Dot(Row(cell), weights));

    public double Expected(double[] weights) => Enumerable.Range(0, Cells.Length).Sum(cell => Expected(cell, weights));
}
