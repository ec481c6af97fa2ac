namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>A function's value, gradient and curvature (minus the Hessian) at a point.</summary>
internal sealed record Expansion(double Value, double[] Gradient, double[,] Curvature);

/// <summary>A smooth function to maximise. Derivatives are central differences unless a subclass knows better.</summary>
internal abstract class Objective
{
    private const double Step = 1e-4;

    public static Objective Of(Func<double[], double> function) => new FromFunction(function);

    public abstract double Value(double[] point);

    public virtual Expansion Expand(double[] point, double value)
    {
        var size = point.Length;
        var gradient = new double[size];
        var curvature = new double[size, size];
        double[] shifted = [.. point];
        for (var i = 0; i < size; i++)
        {
            double up = At(i, i, Step),
                down = At(i, i, -Step);
            gradient[i] = (up - down) / (2 * Step);
            curvature[i, i] = (2 * value - up - down) / (Step * Step);
            for (var j = 0; j < i; j++)
            {
                var alongDiagonal = (2 * value - At(i, j, Step) - At(i, j, -Step)) / (Step * Step);
                curvature[i, j] = curvature[j, i] = (alongDiagonal - curvature[i, i] - curvature[j, j]) / 2;
            }
        }

        return new Expansion(value, gradient, curvature);

        double At(int i, int j, double step)
        {
            (shifted[i], shifted[j]) = (point[i] + step, point[j] + step);
            var result = Value(shifted);
            (shifted[i], shifted[j]) = (point[i], point[j]);
            return result;
        }
    }

    private sealed class FromFunction(Func<double[], double> function) : Objective
    {
        public override double Value(double[] point) => function(point);
    }
}
