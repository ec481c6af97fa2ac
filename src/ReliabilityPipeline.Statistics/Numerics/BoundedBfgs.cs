using System.Numerics.Tensors;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>A function's value and gradient at a point.</summary>
internal readonly record struct ValueAndGradient(double Value, double[] Gradient);

/// <summary>Where an ascent ended, and whether that is a maximum.</summary>
internal sealed record Ascent(double[] Point, double Value, bool Converged);

/// <summary>
/// Quasi-Newton ascent within a box, for functions with a cheap gradient and too many coordinates for a Hessian.
/// </summary>
/// <remarks>
/// MathNet's BfgsBMinimizer finds the same wear models, but on small samples it takes twice the evaluations, and now
/// and then well over a thousand. It also throws at its limit of iterations, where this gives the point reached.
/// </remarks>
internal static class BoundedBfgs
{
    /// <summary>Ends an ascent that creeps along a ridge.</summary>
    private const int MaxIterations = 1000;

    /// <summary>
    /// The predicted gain rests on an estimated curvature, so it must be small this many times running.
    /// </summary>
    private const int CalmIterationsNeeded = 3;

    /// <summary>A step that does not gain is divided by this, and tried again.</summary>
    private const double Backtracking = 3;

    /// <summary>A direction that does not gain even at this share of its length is given up.</summary>
    private const double ShortestStep = 1e-10;

    /// <summary>A stall with a predicted gain under this many tolerances is not worth a fresh start.</summary>
    private const double TolerancesWorthRestart = 1e3;

    /// <summary>A stall counts as convergence if the predicted gain is below this.</summary>
    private const double NegligibleGain = 1e-3;

    /// <summary>
    /// The update divides by the curvature along the step, so it is skipped unless that is clearly positive.
    /// </summary>
    private const double MinCurvature = 1e-14;

    /// <summary>
    /// Climbs from <paramref name="start"/> until the predicted gain stays below <paramref name="tolerance"/>. The
    /// <paramref name="scales"/> are rough inverse curvatures, to start from.
    /// </summary>
    public static Ascent Maximise(
        Func<double[], ValueAndGradient> function,
        double[] start,
        Coordinate[] box,
        double[] scales,
        double tolerance
    )
    {
        var point = BoundedNewton.MoveInside(start, box);
        var here = function(point);
        var inverseCurvature = Diagonal(scales);
        var held = new bool[point.Length];
        var calmIterations = 0;

        for (var iteration = 0; iteration < MaxIterations && double.IsFinite(here.Value); iteration++)
        {
            // What was learnt about the curvature holds only for one set of free coordinates.
            var blocked = Blocked(point, here.Gradient, box);
            if (!blocked.SequenceEqual(held))
            {
                inverseCurvature = Diagonal(scales);
                held = blocked;
            }

            var freeGradient = WithoutHeld(here.Gradient, held);
            var direction = Multiply(inverseCurvature, freeGradient);
            var gain = TensorPrimitives.Dot<double>(direction, freeGradient);
            calmIterations = gain < tolerance ? calmIterations + 1 : 0;
            if (calmIterations == CalmIterationsNeeded || gain == 0)
            {
                return new Ascent(point, here.Value, Converged: true);
            }

            var (next, atNext) = SearchLine(function, new TrialWithGradient(point, here), direction, box);
            if (!(atNext.Value > here.Value))
            {
                var isFreshStart = inverseCurvature.Select((row, i) => row[i]).SequenceEqual(scales);
                if (gain < TolerancesWorthRestart * tolerance || isFreshStart)
                {
                    return new Ascent(point, here.Value, Converged: gain < NegligibleGain);
                }

                inverseCurvature = Diagonal(scales);
                continue;
            }

            var step = Subtract(next, point);
            var gradientFall = WithoutHeld(Subtract(here.Gradient, atNext.Gradient), held);
            Update(inverseCurvature, step, gradientFall);
            point = next;
            here = atNext;
        }

        return new Ascent(point, here.Value, Converged: false);
    }

    /// <summary>
    /// The first of ever shorter steps that gains and has a finite gradient, or else the last one tried.
    /// </summary>
    private static TrialWithGradient SearchLine(
        Func<double[], ValueAndGradient> function,
        TrialWithGradient origin,
        double[] direction,
        Coordinate[] box
    )
    {
        var trial = origin;
        var firstLength = Math.Min(1, 1 / direction.Max(Math.Abs));
        for (var length = firstLength; length > ShortestStep; length /= Backtracking)
        {
            var point = BoundedNewton.Move(origin.Point, direction, length, box);
            trial = new TrialWithGradient(point, function(point));
            if (trial.Result.Value > origin.Result.Value && trial.Result.Gradient.All(double.IsFinite))
            {
                break;
            }
        }

        return trial;
    }

    /// <summary>The BFGS update of the inverse curvature, in place.</summary>
    private static void Update(double[][] inverse, double[] step, double[] gradientFall)
    {
        var curvature = TensorPrimitives.Dot<double>(step, gradientFall);
        if (!(curvature > MinCurvature))
        {
            return;
        }

        var mapped = Multiply(inverse, gradientFall);
        var stretch = (1 + TensorPrimitives.Dot<double>(mapped, gradientFall) / curvature) / curvature;
        for (var i = 0; i < step.Length; i++)
        {
            for (var j = 0; j < step.Length; j++)
            {
                inverse[i][j] += stretch * step[i] * step[j] - (mapped[i] * step[j] + step[i] * mapped[j]) / curvature;
            }
        }
    }

    private static bool[] Blocked(double[] point, double[] gradient, Coordinate[] box) =>
        [.. point.Select((x, i) => box[i].Blocks(x, gradient[i]))];

    private static double[] WithoutHeld(double[] vector, bool[] held) => [.. vector.Select((x, i) => held[i] ? 0 : x)];

    private static double[] Subtract(double[] left, double[] right) => [.. left.Zip(right, (a, b) => a - b)];

    private static double[] Multiply(double[][] matrix, double[] vector) =>
        [.. matrix.Select(row => TensorPrimitives.Dot<double>(row, vector))];

    private static double[][] Diagonal(double[] entries)
    {
        var matrix = new double[entries.Length][];
        for (var i = 0; i < entries.Length; i++)
        {
            matrix[i] = new double[entries.Length];
            matrix[i][i] = entries[i];
        }

        return matrix;
    }

    /// <summary>A point that was tried, and what the function gave there.</summary>
    private readonly record struct TrialWithGradient(double[] Point, ValueAndGradient Result);
}
