using System.Buffers;
using System.IO.Compression;

namespace ReliabilityPipeline.Records.Messages;

/// <summary>Unpacks a message that was sent with gzip. No header is needed, since no JSON starts like one.</summary>
public static class Gzip
{
    private const int BlockBytes = 1 << 16;

    public static bool IsPacked(ReadOnlyMemory<byte> body) => body.Span is [0x1F, 0x8B, ..];

    /// <returns>Why it cannot be unpacked within so many bytes; null if it can.</returns>
    public static string? TryUnpack(ReadOnlyMemory<byte> body, int mostBytes, out ReadOnlyMemory<byte> unpacked)
    {
        unpacked = default;
        using var packed = new GZipStream(new MemoryStream(body.ToArray()), CompressionMode.Decompress);
        var bytes = new ArrayBufferWriter<byte>();

        try
        {
            while (
                bytes.WrittenCount <= mostBytes
                && packed.Read(bytes.GetSpan(BlockBytes)[..BlockBytes]) is > 0 and var read
            )
            {
                bytes.Advance(read);
            }
        }
        catch (InvalidDataException)
        {
            return "the message starts as gzip, but is damaged or cut short";
        }

        unpacked = bytes.WrittenMemory;
        return bytes.WrittenCount > mostBytes
            ? $"unpacked, the message is above the limit of {mostBytes >> 20} MiB"
            : null;
    }
}
