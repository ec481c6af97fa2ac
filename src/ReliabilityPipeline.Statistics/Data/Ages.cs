using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Ages with their logarithms, for evaluating a distribution at many at once.</summary>
public sealed class Ages
{
    /// <summary>Takes the logarithms once, for every evaluation that follows.</summary>
    /// <param name="values">Ages of 0 or more. The array is kept, not copied, so it must not change.</param>
    public Ages(double[] values)
    {
        Values = values;
        Logs = GC.AllocateUninitializedArray<double>(values.Length);
        VectorMath.Log(values, Logs);
    }

    /// <summary>How many ages there are, and so how many results an evaluation writes.</summary>
    public int Count => Values.Length;

    /// <summary>The age at a place, from 0.</summary>
    public double this[int place] => Values[place];

    /// <summary>The natural logarithm of each age.</summary>
    public ReadOnlySpan<double> Logarithms => Logs;

    internal double[] Values { get; }

    internal double[] Logs { get; }
}
