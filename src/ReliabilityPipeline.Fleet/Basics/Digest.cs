using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace ReliabilityPipeline.Fleet.Basics;

/// <summary>A quick hash of some inputs, by which unchanged work is recognised. Order matters.</summary>
internal sealed class Digest
{
    private readonly XxHash3 _hash = new();

    public long Value => (long)_hash.GetCurrentHashAsUInt64();

    /// <summary>Of some bytes and the name that they belong to.</summary>
    public static long Of(ReadOnlySpan<byte> bytes, string name)
    {
        var seed = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(name.AsSpan()));
        return (long)XxHash3.HashToUInt64(bytes, seed);
    }

    /// <summary>One digest of many whose order does not matter.</summary>
    public static long Sum(IEnumerable<long> digests) =>
        digests.Aggregate(0L, (sum, digest) => unchecked(sum + digest));

    public Digest Add(long number) => AddAll([number]);

    public Digest Add(double number) => AddAll([number]);

    /// <summary>Null and the empty text are told apart, and so are the ends of neighbouring texts.</summary>
    public Digest Add(string? text) => Add(text?.Length ?? -1L).AddAll(text.AsSpan());

    public Digest AddAll<T>(ReadOnlySpan<T> values)
        where T : struct
    {
        _hash.Append(MemoryMarshal.AsBytes(values));
        return this;
    }
}
