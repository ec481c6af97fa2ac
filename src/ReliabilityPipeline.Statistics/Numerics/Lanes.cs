using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Element-wise functions over vector registers.</summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Map(
        ReadOnlySpan<double> input,
        Span<double> output,
        Func<Vector512<double>, Vector512<double>> function
    )
    {
        var width = Vector512<double>.Count;
        var i = 0;
        for (; i + width <= input.Length; i += width)
        {
            function(Vector512.Create<double>(input[i..])).CopyTo(output[i..]);
        }

        if (i == input.Length)
        {
            return;
        }

        Span<double> rest = stackalloc double[width];
        rest.Fill(input[i]);
        input[i..].CopyTo(rest);
        function(Vector512.Create<double>(rest)).CopyTo(rest);
        rest[..(input.Length - i)].CopyTo(output[i..]);
    }

    /// <summary>eˣ with x held within ±700, past which <see cref="Vector512.Exp(Vector512{double})"/> falls back to scalar code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Exp(Vector512<double> x) =>
        Vector512.Exp(Vector512.ClampNative(x, Vector512.Create(-700.0), Vector512.Create(700.0)));

    /// <summary>ln(eᵃ + eᵇ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> LogAdd(Vector512<double> a, Vector512<double> b) =>
        Vector512.MaxNative(a, b) + Vector512.Log(Vector512<double>.One + Exp(-Vector512.Abs(a - b)));
}
