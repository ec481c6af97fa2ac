using System.Runtime.CompilerServices;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>Σ r and Σ r·x over some rows, with r a row's count times its relative hazard.</summary>
internal sealed class RiskSum(double[][] columns)
{
    public double Total { get; private set; }

    public double[] ByTerm { get; } = new double[columns.Length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, double risk)
    {
        Total += risk;
        for (var term = 0; term < ByTerm.Length; term++)
        {
            ByTerm[term] += risk * columns[term][row];
        }
    }

    public void Clear()
    {
        Total = 0;
        Array.Clear(ByTerm);
    }
}
