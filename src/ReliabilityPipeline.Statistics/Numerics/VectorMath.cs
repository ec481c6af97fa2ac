using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Element-wise functions over vector registers.</summary>
public static class VectorMath
{
    /// <summary>
    /// For a function given to <see cref="Map"/>. Until it is optimised, it calls the runtime's precompiled
    /// <see cref="Vector512.Exp(Vector512{double})"/>, which works a lane at a time and is far slower.
    /// </summary>
    internal const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization;

    /// <summary>Past this, <see cref="Vector512.Exp(Vector512{double})"/> falls back to scalar code.</summary>
    private const double MaxExponent = 700;

    /// <summary>Applies the function to every element of the input, a vector at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Map(
        ReadOnlySpan<double> input,
        Span<double> output,
        Func<Vector512<double>, Vector512<double>> function
    )
    {
        var width = Vector512<double>.Count;
        var done = 0;
        while (done + width <= input.Length)
        {
            function(Vector512.Create<double>(input[done..])).CopyTo(output[done..]);
            done += width;
        }

        if (done == input.Length)
        {
            return;
        }

        // The last vector is padded with a real input, so that every lane is in the function's domain.
        Span<double> padded = stackalloc double[width];
        padded.Fill(input[done]);
        input[done..].CopyTo(padded);
        function(Vector512.Create<double>(padded)).CopyTo(padded);
        padded[..(input.Length - done)].CopyTo(output[done..]);
    }

    /// <summary>eˣ of every element. TensorPrimitives works a lane at a time for much of a short command.</summary>
    public static void Exp(ReadOnlySpan<double> input, Span<double> output) =>
        Map(input, output, [MethodImpl(Kernel)] (x) => Vector512.Exp(x));

    /// <summary>The same for the natural logarithm.</summary>
    public static void Log(ReadOnlySpan<double> input, Span<double> output) =>
        Map(input, output, [MethodImpl(Kernel)] (x) => Vector512.Log(x));

    /// <summary>eˣ with x held within ±<see cref="MaxExponent"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<double> Exp(Vector512<double> x) =>
        Vector512.Exp(Vector512.ClampNative(x, Vector512.Create(-MaxExponent), Vector512.Create(MaxExponent)));

    /// <summary>ln(eᵃ + eᵇ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector512<double> LogAdd(Vector512<double> a, Vector512<double> b) =>
        Vector512.MaxNative(a, b) + Vector512.Log(Vector512<double>.One + Exp(-Vector512.Abs(a - b)));
}
