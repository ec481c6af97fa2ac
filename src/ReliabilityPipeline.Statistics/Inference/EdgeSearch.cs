using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Inference;

/// <summary>
/// Finds the highest score on the edge of a likelihood-ratio region, by a pattern search over the directions in which
/// to leave it. Points are in the whitened coordinates of <see cref="ConfidenceRegion"/>.
/// </summary>
/// <param name="fallFromMaximum">How far the log-likelihood at a point is below its maximum.</param>
/// <param name="score">What to maximise.</param>
/// <param name="z">The edge is where the log-likelihood has fallen by z²/2.</param>
internal sealed class EdgeSearch(Func<double[], double> fallFromMaximum, Func<double[], double> score, double z)
{
    /// <summary>The first nudge to a unit direction: wide, as a skewed region's extreme lies far from Wald's.</summary>
    private const double FirstStep = 0.4;

    /// <summary>Finer nudges hardly move the score, which is flat at its maximum.</summary>
    private const double SmallestStep = 5e-3;

    /// <summary>The step is divided by this whenever a round of nudges gains nothing.</summary>
    private const double StepShrinkage = 3;

    /// <summary>
    /// A smaller gain counts as none, so that noise in finding the edge cannot keep the search going.
    /// </summary>
    private const double SmallestGain = 1e-7;

    /// <summary>Bounds the work where the score keeps creeping up. A round nudges each axis both ways.</summary>
    private const int MaxRounds = 30;

    /// <summary>
    /// With no edge within this much log radius of the last one, the region is open in that direction.
    /// </summary>
    private const double LogRadiusReach = 6;

    /// <summary>The edge is found to about four digits, which is as many as a bound needs.</summary>
    private const double LogRadiusTolerance = 1e-4;

    /// <summary>Where the region is open, the score is taken this far out: some 3,000 standard errors.</summary>
    private const double MaxLogRadius = 8;

    /// <summary>The radius of the edge found last, from which the next is sought.</summary>
    private double? _lastRadius;

    public static double[] Scaled(double[] vector, double factor) => [.. vector.Select(x => x * factor)];

    /// <summary>The highest score that is found by starting in this unit direction.</summary>
    public double Maximise(double[] direction)
    {
        var best = ScoreAtEdge(direction);
        var step = FirstStep;
        for (var round = 0; round < MaxRounds && step > SmallestStep && double.IsFinite(best); round++)
        {
            var before = best;
            for (var axis = 0; axis < direction.Length; axis++)
            {
                TryNudge(axis, step);
                TryNudge(axis, -step);
            }

            if (best <= before + SmallestGain)
            {
                step /= StepShrinkage;
            }
        }

        return best;

        void TryNudge(int axis, double nudge)
        {
            double[] nudged = [.. direction];
            nudged[axis] += nudge;

            var trial = Scaled(nudged, 1 / TensorPrimitives.Norm<double>(nudged));
            var trialScore = ScoreAtEdge(trial);
            if (trialScore > best)
            {
                direction = trial;
                best = trialScore;
            }
        }
    }

    private double ScoreAtEdge(double[] direction)
    {
        var guess = Math.Log(_lastRadius ?? z);
        var logRadius = Roots.OfRising(x => DistancePastEdge(direction, x), guess, LogRadiusReach, LogRadiusTolerance);
        if (double.IsFinite(logRadius))
        {
            _lastRadius = Math.Exp(logRadius);
        }

        var radius = Math.Exp(Math.Min(logRadius, MaxLogRadius));
        return score(Scaled(direction, radius));
    }

    /// <summary>The root of the likelihood-ratio statistic, less z: negative inside the region.</summary>
    private double DistancePastEdge(double[] direction, double logRadius)
    {
        var point = Scaled(direction, Math.Exp(logRadius));
        var fall = Math.Max(0, fallFromMaximum(point));
        return Math.Sqrt(2 * fall) - z;
    }
}
