using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Arithmetic on a dozen numbers, where a call to <c>TensorPrimitives</c> costs several times the work. Every length
/// must come from <see cref="Padded"/>.
/// </summary>
internal static class ShortVectors
{
    /// <summary>The least length that holds so many numbers in whole vectors.</summary>
    public static int Padded(int count) =>
        (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        var left = MemoryMarshal.Cast<double, Vector<double>>(one);
        var right = MemoryMarshal.Cast<double, Vector<double>>(other);
        var sum = Vector<double>.Zero;
        for (var i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return Vector.Sum(sum);
    }

    /// <summary>target ← target + factor × values</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(Span<double> target, double factor, ReadOnlySpan<double> values)
    {
        var sums = MemoryMarshal.Cast<double, Vector<double>>(target);
        var added = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += factor * added[i];
        }
    }
}
