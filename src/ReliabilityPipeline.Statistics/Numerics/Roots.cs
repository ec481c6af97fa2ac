namespace ReliabilityPipeline.Statistics.Numerics;

public static class Roots
{
    /// <summary>
    /// Where a rising function crosses zero, searching outwards from <paramref name="guess"/>; an infinity if it does
    /// not cross within <paramref name="reach"/>. The function may return infinities.
    /// </summary>
    public static double OfRising(Func<double, double> function, double guess, double reach, double tolerance = 1e-11)
    {
        double near = guess,
            atNear = function(near),
            direction = atNear < 0 ? 1 : -1;
        if (atNear == 0)
        {
            return near;
        }

        double far = near,
            atFar = atNear;
        for (var step = 0.25; atFar * direction < 0; step *= 2)
        {
            if (Math.Abs(far - guess) >= reach)
            {
                return direction * double.PositiveInfinity;
            }

            (near, atNear) = (far, atFar);
            far = guess + direction * Math.Min(step, reach);
            atFar = function(far);
        }

        // The Illinois method, bisecting wherever the secant is of no use.
        for (var iteration = 0; iteration < 200 && Math.Abs(far - near) > tolerance && atFar != 0; iteration++)
        {
            var next = far - atFar * (far - near) / (atFar - atNear);
            if (!((next - near) * (far - next) > 0) || iteration % 8 == 7)
            {
                next = (near + far) / 2;
            }

            var atNext = function(next);
            if (Math.Abs(atNext) < tolerance * 1e-2)
            {
                return next;
            }

            (near, atNear) = atNext < 0 != atFar < 0 ? (far, atFar) : (near, atNear / 2);
            (far, atFar) = (next, atNext);
        }

        return far;
    }
}
