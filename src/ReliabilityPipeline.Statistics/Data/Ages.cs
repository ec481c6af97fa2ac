using System.Numerics.Tensors;

namespace ReliabilityPipeline.Statistics.Data;

/// <summary>Ages with their logarithms, for evaluating a distribution at many at once.</summary>
public sealed class Ages
{
    public Ages(double[] values)
    {
        Values = values;
        Logs = GC.AllocateUninitializedArray<double>(values.Length);
        TensorPrimitives.Log<double>(values, Logs);
    }

    public int Count => Values.Length;

    internal double[] Values { get; }

    internal double[] Logs { get; }
}
