namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>The maximum of a function of one variable, by golden sections, which need no derivative.</summary>
/// <remarks>
/// A profile likelihood may peak at an end of its range, and is −∞ where there is no fit. MathNet's search leaves
/// the bracket in the first case and throws in the second, and it evaluates the function almost twice as often.
/// </remarks>
internal static class GoldenSection
{
    /// <summary>The share of the bracket that each step keeps.</summary>
    private static readonly double Kept = (Math.Sqrt(5) - 1) / 2;

    /// <summary>Where a function with one peak in the bracket is highest. The ends themselves are not tried.</summary>
    /// <param name="function">It may return −∞.</param>
    /// <param name="lower">One end of the bracket.</param>
    /// <param name="upper">The other, which is greater.</param>
    /// <param name="tolerance">The width of bracket at which to stop.</param>
    public static double Maximise(Func<double, double> function, double lower, double upper, double tolerance)
    {
        var left = upper - Kept * (upper - lower);
        var right = lower + Kept * (upper - lower);
        var atLeft = function(left);
        var atRight = function(right);
        while (upper - lower > tolerance)
        {
            if (atLeft >= atRight)
            {
                (upper, right, atRight) = (right, left, atLeft);
                left = upper - Kept * (upper - lower);
                atLeft = function(left);
            }
            else
            {
                (lower, left, atLeft) = (left, right, atRight);
                right = lower + Kept * (upper - lower);
                atRight = function(right);
            }
        }

        return atLeft >= atRight ? left : right;
    }
}
