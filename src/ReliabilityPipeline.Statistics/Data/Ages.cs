using System.Numerics.Tensors;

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
        TensorPrimitives.Log<double>(values, Logs);
    }

    /// <summary>How many ages there are, and so how many results an evaluation writes.</summary>
    public int Count => Values.Length;

    internal double[] Values { get; }

    internal double[] Logs { get; }
}
