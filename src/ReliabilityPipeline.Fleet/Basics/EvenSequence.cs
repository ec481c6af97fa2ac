namespace ReliabilityPipeline.Fleet.Basics;

/// <summary>
/// Multiples of an irrational step, modulo 1: shares that cover (0, 1) evenly without chance, for imputing from a
/// distribution.
/// </summary>
internal sealed class EvenSequence(double step)
{
    private long _count;

    public double Next()
    {
        var share = (0.5 + _count * step) % 1;
        _count++;
        return share;
    }
}
