namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>A function's value, gradient and curvature (minus the Hessian) at a point.</summary>
internal sealed record ValueAndDerivatives(double Value, double[] Gradient, double[,] Curvature);

/// <summary>
/// A smooth function to maximise. Derivatives are central differences unless a subclass knows better.
/// </summary>
internal abstract class Objective
{
    /// <summary>
    /// About the fourth root of the precision, where a second difference's truncation and rounding errors balance.
    /// </summary>
    private const double Step = 1e-4;

    public static Objective Of(Func<double[], double> function) => new FromFunction(function);

    public abstract double Value(double[] point);

    /// <summary>The derivatives at a point whose <paramref name="value"/> is already known.</summary>
    public virtual ValueAndDerivatives Differentiate(double[] point, double value)
    {
        var size = point.Length;
        var gradient = new double[size];
        var curvature = new double[size, size];
        double[] shifted = [.. point];

        for (var i = 0; i < size; i++)
        {
            var up = ValueShifted(i, i, Step);
            var down = ValueShifted(i, i, -Step);
            gradient[i] = (up - down) / (2 * Step);
            curvature[i, i] = (2 * value - up - down) / (Step * Step);

            // The curvature along the diagonal of two axes is Cᵢᵢ + 2Cᵢⱼ + Cⱼⱼ.
            for (var j = 0; j < i; j++)
            {
                var bothUp = ValueShifted(i, j, Step);
                var bothDown = ValueShifted(i, j, -Step);
                var alongDiagonal = (2 * value - bothUp - bothDown) / (Step * Step);
                var mixed = (alongDiagonal - curvature[i, i] - curvature[j, j]) / 2;
                curvature[i, j] = mixed;
                curvature[j, i] = mixed;
            }
        }

        return new ValueAndDerivatives(value, gradient, curvature);

        // With i = j, that one coordinate moves by one step.
        double ValueShifted(int i, int j, double step)
        {
            shifted[i] = point[i] + step;
            shifted[j] = point[j] + step;
            var result = Value(shifted);

            shifted[i] = point[i];
            shifted[j] = point[j];
            return result;
        }
    }

    /// <summary>An objective that knows only its values.</summary>
    private sealed class FromFunction(Func<double[], double> function) : Objective
    {
        public override double Value(double[] point) => function(point);
    }
}
