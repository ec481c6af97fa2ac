namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Root finding in one variable, without a known bracket.</summary>
public static class Roots
{
    /// <summary>The first distance from the guess, which then doubles. It suits a variable on a log scale.</summary>
    private const double FirstStep = 0.25;

    /// <summary>Ends the search where rounding keeps the bracket wider than the tolerance.</summary>
    private const int MaxIterations = 200;

    /// <summary>One step in this many bisects, so the bracket shrinks however poor the secants are.</summary>
    private const int BisectionPeriod = 8;

    /// <summary>The tolerance is on the root, so a value must be this much smaller to end the search early.</summary>
    private const double ValueToleranceShare = 1e-2;

    /// <summary>
    /// Where a rising function crosses zero; an infinity, on the side searched, if it does not cross within reach.
    /// </summary>
    /// <param name="function">Never falls. It may return infinities.</param>
    /// <param name="guess">Where the search starts from, outwards.</param>
    /// <param name="reach">The greatest distance from the guess to search.</param>
    /// <param name="tolerance">The width of bracket at which to stop.</param>
    public static double OfRising(Func<double, double> function, double guess, double reach, double tolerance = 1e-11)
    {
        var near = new Probe(guess, function(guess));
        if (near.Value == 0)
        {
            return guess;
        }

        double direction = near.Value < 0 ? 1 : -1;
        var far = near;
        for (var step = FirstStep; far.Value * direction < 0; step *= 2)
        {
            if (Math.Abs(far.X - guess) >= reach)
            {
                return direction * double.PositiveInfinity;
            }

            near = far;
            var x = guess + direction * Math.Min(step, reach);
            far = new Probe(x, function(x));
        }

        return Narrow(function, near, far, tolerance);
    }

    /// <summary>The Illinois method, bisecting wherever the secant is of no use.</summary>
    private static double Narrow(Func<double, double> function, Probe older, Probe newer, double tolerance)
    {
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var isOpen = Math.Abs(newer.X - older.X) > tolerance && newer.Value != 0;
            if (!isOpen)
            {
                break;
            }

            var secant = newer.X - newer.Value * (newer.X - older.X) / (newer.Value - older.Value);
            var isInside = (secant - older.X) * (newer.X - secant) > 0;
            var isBisectionDue = iteration % BisectionPeriod == BisectionPeriod - 1;
            var x = isInside && !isBisectionDue ? secant : (older.X + newer.X) / 2;

            var next = new Probe(x, function(x));
            if (Math.Abs(next.Value) < tolerance * ValueToleranceShare)
            {
                return next.X;
            }

            // An end that stays has its value halved, which draws the next secant towards it.
            var hasCrossed = (next.Value < 0) != (newer.Value < 0);
            older = hasCrossed ? newer : older with { Value = older.Value / 2 };
            newer = next;
        }

        return newer.X;
    }

    /// <summary>A place, and the function's value there.</summary>
    private readonly record struct Probe(double X, double Value);
}
