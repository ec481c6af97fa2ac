using System.Security.Cryptography;
using System.Text.Json;
using ReliabilityPipeline.Contracts;

namespace ReliabilityPipeline.Worker.Versioning;

/// <summary>Tells whether values have changed, without keeping them.</summary>
internal static class Fingerprint
{
    /// <summary>The part of the hash that is kept. Stored fingerprints have this length.</summary>
    private const int Bytes = 16;

    /// <summary>A hash of the values' JSON.</summary>
    public static string Of(params object?[] values)
    {
        using var hash = SHA256.Create();
        using (var stream = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        {
            JsonSerializer.Serialize(stream, values, PipelineJson.Options);
        }

        return Convert.ToHexStringLower(hash.Hash!, 0, Bytes);
    }
}
