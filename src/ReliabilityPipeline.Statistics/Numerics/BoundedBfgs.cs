using System.Numerics.Tensors;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Quasi-Newton ascent within a box, for functions with a cheap gradient and too many coordinates for a Hessian.</summary>
internal static class BoundedBfgs
{
    /// <param name="scales">Rough inverse curvatures, to start from.</param>
    public static (double[] Point, double Value, bool Converged) Maximise(
        Func<double[], (double Value, double[] Gradient)> function,
        double[] start,
        Coordinate[] box,
        double[] scales,
        double tolerance
    )
    {
        var point = BoundedNewton.Move(start, start, 0, box);
        var (value, gradient) = function(point);
        var (inverse, held, calm) = (Diagonal(scales), new bool[point.Length], 0);
        for (var iteration = 0; iteration < 1000 && double.IsFinite(value); iteration++)
        {
            bool[] pressed = [.. point.Select((x, i) => box[i].Blocks(x, gradient[i]))];
            if (!pressed.SequenceEqual(held))
            {
                (inverse, held) = (Diagonal(scales), pressed);
            }

            double[] free = [.. gradient.Select((slope, i) => held[i] ? 0 : slope)],
                direction = [.. inverse.Select(row => TensorPrimitives.Dot<double>(row, free))];
            var gain = TensorPrimitives.Dot<double>(direction, free);
            if ((calm = gain < tolerance ? calm + 1 : 0) == 3 || gain == 0)
            {
                return (point, value, true);
            }

            var (next, nextValue, nextGradient) = (point, value, gradient);
            for (
                var length = Math.Min(1, 1 / direction.Max(Math.Abs));
                length > 1e-10 && !(nextValue > value && nextGradient.All(double.IsFinite));
                length /= 3
            )
            {
                (nextValue, nextGradient) = function(next = BoundedNewton.Move(point, direction, length, box));
            }

            if (!(nextValue > value))
            {
                if (gain < 1e3 * tolerance || inverse.Select((row, i) => row[i]).SequenceEqual(scales))
                {
                    return (point, value, gain < 1e-3);
                }

                inverse = Diagonal(scales);
                continue;
            }

            Update(
                inverse,
                [.. next.Zip(point, (a, b) => a - b)],
                [.. nextGradient.Select((slope, i) => held[i] ? 0 : gradient[i] - slope)]
            );
            (point, value, gradient) = (next, nextValue, nextGradient);
        }

        return (point, value, false);
    }

    private static double[][] Diagonal(double[] scales) =>
        [.. scales.Select((scale, i) => scales.Select((_, j) => i == j ? scale : 0).ToArray())];

    private static void Update(double[][] inverse, double[] step, double[] change)
    {
        var curvature = TensorPrimitives.Dot<double>(step, change);
        if (!(curvature > 1e-14))
        {
            return;
        }

        double[] mapped = [.. inverse.Select(row => TensorPrimitives.Dot<double>(row, change))];
        var stretch = (1 + TensorPrimitives.Dot<double>(mapped, change) / curvature) / curvature;
        for (var i = 0; i < step.Length; i++)
        {
            for (var j = 0; j < step.Length; j++)
            {
                inverse[i][j] += stretch * step[i] * step[j] - (mapped[i] * step[j] + step[i] * mapped[j]) / curvature;
            }
        }
    }
}
