using System.Numerics.Tensors;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>A free coordinate of a model, its range, and the parameter that it governs.</summary>
internal readonly record struct Coordinate(string Name, double Lower, double Upper)
{
    public bool IsAtLimit(double value) => value <= Lower || value >= Upper;

    /// <summary>Whether the slope points out of the range.</summary>
    public bool Blocks(double value, double slope) => slope < 0 ? value <= Lower : value >= Upper;
}

/// <summary>Where a Newton ascent ended, with the last curvature (minus the Hessian) that it computed.</summary>
internal sealed record Maximum(double[] Point, double Value, double[,] Curvature, bool Converged);

/// <summary>Damped Newton ascent within a box.</summary>
internal static class BoundedNewton
{
    /// <summary>A gain below this share of the value is lost in rounding.</summary>
    private const double RelativeRoundOff = 1e-14;

    /// <summary>A step that does not gain is divided by this, and tried again.</summary>
    private const double Backtracking = 3;

    /// <summary>After so many divisions, next to nothing is left of a step.</summary>
    private const int MaxBacktracks = 30;

    /// <summary>
    /// A stall counts as convergence if the predicted gain is below this, plus an allowance for rounding.
    /// </summary>
    private const double NegligibleGain = 1e-4;

    /// <summary>That allowance, in round-offs: a value that sums many terms carries more than one.</summary>
    private const double RoundOffsAllowed = 1e3;

    /// <summary>Damping starts too small to bend a sound Newton step.</summary>
    private const double LeastDamping = 1e-6;

    /// <summary>
    /// The ratio of one damping to the last, which bounds how far the least sufficient one is overshot.
    /// </summary>
    private const double DampingGrowth = 4;

    /// <summary>A curvature that this much damping does not mend is of no use.</summary>
    private const double MostDamping = 1e12;

    /// <summary>Damping is relative to the diagonal; this lets it raise an entry of 0 too.</summary>
    private const double DiagonalFloor = 1e-2;

    /// <summary>Stops when a full step would gain less than about <paramref name="tolerance"/>.</summary>
    public static Maximum Maximise(
        Objective objective,
        double[] start,
        Coordinate[] box,
        double tolerance = 1e-10,
        int maxIterations = 200
    )
    {
        var point = MoveInside(start, box);
        var value = objective.Value(point);
        var curvature = new double[point.Length, point.Length];

        for (var iteration = 0; iteration < maxIterations && double.IsFinite(value); iteration++)
        {
            var derivatives = objective.Differentiate(point, value);
            curvature = derivatives.Curvature;
            if (Direction(derivatives, point, box) is not { } direction)
            {
                break;
            }

            var gain = TensorPrimitives.Dot<double>(direction, derivatives.Gradient);
            var roundOff = RelativeRoundOff * Math.Abs(value);
            if (gain < tolerance + roundOff)
            {
                return new Maximum(point, value, curvature, Converged: true);
            }

            if (SearchLine(objective, point, value, direction, box) is not { } better)
            {
                var isNearEnough = gain < NegligibleGain + RoundOffsAllowed * roundOff;
                return new Maximum(point, value, curvature, Converged: isNearEnough);
            }

            point = better.Point;
            value = better.Value;
        }

        return new Maximum(point, value, curvature, Converged: false);
    }

    /// <summary>
    /// The factor of the curvature with its diagonal raised just enough to be positive definite; null if no damping is
    /// enough.
    /// </summary>
    public static Cholesky? Damp(double[,] curvature)
    {
        if (Cholesky.Of(curvature) is { } undamped)
        {
            return undamped;
        }

        var damped = (double[,])curvature.Clone();
        for (var damping = LeastDamping; damping * DampingGrowth < MostDamping; damping *= DampingGrowth)
        {
            for (var i = 0; i < damped.GetLength(0); i++)
            {
                damped[i, i] = curvature[i, i] + damping * (Math.Abs(curvature[i, i]) + DiagonalFloor);
            }

            if (Cholesky.Of(damped) is { } factor)
            {
                return factor;
            }
        }

        return null;
    }

    /// <summary>point + length × direction, held within the box.</summary>
    public static double[] Move(double[] point, double[] direction, double length, Coordinate[] box)
    {
        var moved = new double[point.Length];
        for (var i = 0; i < moved.Length; i++)
        {
            moved[i] = Math.Clamp(point[i] + length * direction[i], box[i].Lower, box[i].Upper);
        }

        return moved;
    }

    /// <summary>The nearest point within the box.</summary>
    public static double[] MoveInside(double[] point, Coordinate[] box) => Move(point, point, 0, box);

    /// <summary>The first of ever shorter steps that gains; null if none does.</summary>
    private static TrialPoint? SearchLine(
        Objective objective,
        double[] point,
        double value,
        double[] direction,
        Coordinate[] box
    )
    {
        // Long steps overflow the exponentials, so no coordinate moves by much more than its own size.
        double length = 1;
        for (var i = 0; i < point.Length; i++)
        {
            length = Math.Min(length, (2 + Math.Abs(point[i]) / 2) / Math.Abs(direction[i]));
        }

        for (var attempt = 0; attempt < MaxBacktracks; attempt++)
        {
            var trial = Move(point, direction, length, box);
            var trialValue = objective.Value(trial);
            if (trialValue > value && double.IsFinite(trialValue))
            {
                return new TrialPoint(trial, trialValue);
            }

            length /= Backtracking;
        }

        return null;
    }

    /// <summary>
    /// The Newton step in the coordinates that the box leaves free; null if the derivatives are of no use.
    /// </summary>
    private static double[]? Direction(ValueAndDerivatives derivatives, double[] point, Coordinate[] box)
    {
        double[] gradient = [.. derivatives.Gradient];
        if (!gradient.All(double.IsFinite))
        {
            return null;
        }

        var curvature = (double[,])derivatives.Curvature.Clone();
        for (var i = 0; i < point.Length; i++)
        {
            if (!box[i].Blocks(point[i], gradient[i]))
            {
                continue;
            }

            // No slope, and the identity's row and column, keep this coordinate where it is.
            gradient[i] = 0;
            for (var j = 0; j < point.Length; j++)
            {
                curvature[i, j] = 0;
                curvature[j, i] = 0;
            }

            curvature[i, i] = 1;
        }

        return Damp(curvature)?.Solve(gradient);
    }

    /// <summary>A point that was tried, and the value there.</summary>
    private readonly record struct TrialPoint(double[] Point, double Value);
}
