using System.Numerics.Tensors;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>A free coordinate of a model, its range, and the parameter that it governs.</summary>
internal readonly record struct Coordinate(string Name, double Lower, double Upper)
{
    public bool IsAtLimit(double value) => value <= Lower || value >= Upper;

    /// <summary>Whether the slope points out of the range.</summary>
    public bool Blocks(double value, double slope) => slope < 0 ? value <= Lower : value >= Upper;
}

internal sealed record Maximum(double[] Point, double Value, double[,] Curvature, bool Converged);

/// <summary>Damped Newton ascent within a box.</summary>
internal static class BoundedNewton
{
    /// <summary>Stops when a full step would gain less than about <paramref name="tolerance"/>.</summary>
    public static Maximum Maximise(
        Objective objective,
        double[] start,
        Coordinate[] box,
        double tolerance = 1e-10,
        int maxIterations = 200
    )
    {
        var point = Move(start, start, 0, box);
        var value = objective.Value(point);
        var curvature = new double[point.Length, point.Length];
        for (var iteration = 0; iteration < maxIterations && double.IsFinite(value); iteration++)
        {
            var expansion = objective.Expand(point, value);
            curvature = expansion.Curvature;
            if (Direction(expansion, point, box) is not { } direction)
            {
                break;
            }

            var gain = TensorPrimitives.Dot<double>(direction, expansion.Gradient);
            var roundOff = 1e-14 * Math.Abs(value);
            if (gain < tolerance + roundOff)
            {
                return new Maximum(point, value, curvature, true);
            }

            // Long steps overflow the exponentials, so no coordinate moves by much more than its own size.
            var length = Math.Min(1, point.Select((x, i) => (2 + Math.Abs(x) / 2) / Math.Abs(direction[i])).Min());
            var previous = value;
            for (var attempt = 0; attempt < 30 && value <= previous; attempt++, length /= 3)
            {
                var trial = Move(point, direction, length, box);
                var trialValue = objective.Value(trial);
                if (trialValue > value && double.IsFinite(trialValue))
                {
                    (point, value) = (trial, trialValue);
                }
            }

            if (value <= previous)
            {
                return new Maximum(point, value, curvature, gain < 1e-4 + 1e3 * roundOff);
            }
        }

        return new Maximum(point, value, curvature, false);
    }

    /// <summary>The curvature with its diagonal raised just enough to be positive definite.</summary>
    public static Cholesky? Damp(double[,] curvature)
    {
        var damped = (double[,])curvature.Clone();
        for (var damping = 1e-6; damping < 1e12; damping *= 4)
        {
            if (Cholesky.Of(damped) is { } factor)
            {
                return factor;
            }

            for (var i = 0; i < damped.GetLength(0); i++)
            {
                damped[i, i] = curvature[i, i] + damping * (Math.Abs(curvature[i, i]) + 1e-2);
            }
        }

        return null;
    }

    private static double[]? Direction(Expansion expansion, double[] point, Coordinate[] box)
    {
        double[] gradient = [.. expansion.Gradient];
        if (!gradient.All(double.IsFinite))
        {
            return null;
        }

        var curvature = (double[,])expansion.Curvature.Clone();
        for (var i = 0; i < point.Length; i++)
        {
            if (!box[i].Blocks(point[i], gradient[i]))
            {
                continue;
            }

            gradient[i] = 0;
            for (var j = 0; j < point.Length; j++)
            {
                curvature[i, j] = curvature[j, i] = i == j ? 1 : 0;
            }
        }

        return Damp(curvature)?.Solve(gradient);
    }

    public static double[] Move(double[] point, double[] direction, double length, Coordinate[] box) =>
        [.. point.Select((x, i) => Math.Clamp(x + length * direction[i], box[i].Lower, box[i].Upper))];
}
