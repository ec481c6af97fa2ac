using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityPipeline.Statistics.Numerics;

/// <summary>Element-wise functions over vector registers.</summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Map(ReadOnlySpan<double> input, Span<double> output, Func<Vector<double>, Vector<double>> function)
    {
        var width = Vector<double>.Count;
        var i = 0;
        for (; i + width <= input.Length; i += width) function(new Vector<double>(input[i..])).CopyTo(output[i..]);
        if (i == input.Length) return;
        Span<double> rest = stackalloc double[width];
        rest.Fill(input[i]);
        input[i..].CopyTo(rest);
        function(new Vector<double>(rest)).CopyTo(rest);
        rest[..(input.Length - i)].CopyTo(output[i..]);
    }

    /// <summary>eˣ with x held within ±700, past which <see cref="Vector.Exp(Vector{double})"/> falls back to scalar code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Exp(Vector<double> x) => Vector.Exp(Vector.ClampNative(x, new Vector<double>(-700), new Vector<double>(700)));

    /// <summary>ln(eᵃ + eᵇ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LogAdd(Vector<double> a, Vector<double> b) => Vector.MaxNative(a, b) + Vector.Log(Vector<double>.One + Exp(-Vector.Abs(a - b)));
}
