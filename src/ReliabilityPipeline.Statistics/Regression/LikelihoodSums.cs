using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>A log-likelihood with its gradient and the lower triangle of its Hessian, while rows are added.</summary>
internal sealed class LikelihoodSums(int parameters)
{
    public double Value { get; set; }

    public double[] Gradient { get; } = new double[parameters];

    /// <summary>By row, up to and including the diagonal.</summary>
    public double[][] Hessian { get; } = [.. Enumerable.Range(1, parameters).Select(length => new double[length])];

    public LikelihoodSums Add(LikelihoodSums other)
    {
        Value += other.Value;
        TensorPrimitives.Add<double>(Gradient, other.Gradient, Gradient);
        for (var i = 0; i < parameters; i++)
        {
            TensorPrimitives.Add<double>(Hessian[i], other.Hessian[i], Hessian[i]);
        }

        return this;
    }

    /// <summary>
    /// Adds the derivatives by the coefficients of a block of rows, from those by each row's linear predictor. The
    /// block starts at <paramref name="from"/> in the columns.
    /// </summary>
    public void AddLinear(double[][] columns, int from, ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        Span<double> scaled = stackalloc double[first.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            var column = columns[i].AsSpan(from, first.Length);
            Gradient[i] += TensorPrimitives.Dot(column, first);
            TensorPrimitives.Multiply(column, second, scaled);
            for (var j = 0; j <= i; j++)
            {
                Hessian[i][j] += TensorPrimitives.Dot<double>(scaled, columns[j].AsSpan(from, first.Length));
            }
        }
    }

    /// <summary>In the first <paramref name="free"/> parameters, with the others held.</summary>
    public ValueAndDerivatives ToDerivatives(int free)
    {
        var curvature = new double[free, free];
        for (var i = 0; i < free; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                curvature[i, j] = -Hessian[i][j];
                curvature[j, i] = -Hessian[i][j];
            }
        }

        return new ValueAndDerivatives(Value, Gradient[..free], curvature);
    }
}
