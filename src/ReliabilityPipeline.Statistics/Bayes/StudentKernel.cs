using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>A Student t kernel with 4 degrees of freedom, whose heavy tails keep importance weights bounded.</summary>
internal sealed record StudentKernel(double[] Centre, Cholesky Spread)
{
    /// <summary>
    /// Added to the curvature at the origin, so that a flat direction is a few units wide and not endless.
    /// </summary>
    private const double LeastCurvature = 0.1;

    /// <summary>The density at the centre, up to a constant that all kernels share.</summary>
    public double Height { get; } = Math.Exp(-Spread.LogDeterminantOfFactor);

    /// <summary>
    /// Turns an offset from the centre into uncorrelated units; see <see cref="Cholesky.PackedInverseFactor"/>.
    /// </summary>
    public double[] Whitening { get; } = Spread.PackedInverseFactor();

    /// <summary>The Laplace approximation at a maximum, with no direction wider than a few units.</summary>
    public static StudentKernel? At(Maximum maximum)
    {
        var point = maximum.Point;
        var curvature = (double[,])maximum.Curvature.Clone();
        for (var i = 0; i < point.Length; i++)
        {
            curvature[i, i] += LeastCurvature / (1 + point[i] * point[i]);
        }

        if (BoundedNewton.Damp(curvature) is not { } factor)
        {
            return null;
        }

        var spread = Cholesky.Of(factor.Inverse());
        return spread is null ? null : new StudentKernel(point, spread);
    }
}
