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
        var json = JsonSerializer.SerializeToUtf8Bytes(values, PipelineJson.Options);
        return Convert.ToHexStringLower(SHA256.HashData(json), 0, Bytes);
    }
}
