using System.Net;
using System.Security.Cryptography;
using System.Text;

namespace ReliabilityPipeline.App.Api;

/// <summary>What a route needs. An admin key has every scope.</summary>
internal enum Scope
{
    Anyone,
    Ingest,
    Read,
    Admin,
}

/// <summary>The <c>Access</c> section of the configuration. A class and not a record, so that printing it reveals no key.</summary>
internal sealed class AccessOptions
{
    private const int ShortestKey = 16;

    /// <summary>Separated by commas, so that a key can be changed without downtime.</summary>
    public string IngestKeys { get; init; } = "";

    public string ReadKeys { get; init; } = "";

    public string AdminKeys { get; init; } = "";

    public int RequestsPerSecond { get; init; } = 2000;

    public double RequestSeconds { get; init; } = 30;

    private (Scope Scope, byte[] Digest)[] Keys { get; set; } = [];

    public static AccessOptions From(IConfiguration settings)
    {
        AccessOptions options;
        try
        {
            options = settings
                .GetSection("Access")
                .Get<AccessOptions>(binder => binder.ErrorOnUnknownConfiguration = true)
                ?? new AccessOptions();
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException(
                "invalid Access setting: the settings are IngestKeys, ReadKeys, AdminKeys, RequestsPerSecond and RequestSeconds"
            );
        }

        InvalidInputException.ThrowUnless(
            options is { RequestsPerSecond: >= 1 and <= 1_000_000, RequestSeconds: >= 0.1 and <= 3600 },
            "Access:RequestsPerSecond must be 1 to 1,000,000, and Access:RequestSeconds 0.1 to 3600"
        );
        options.Keys =
        [
            .. new[]
            {
                (Scope.Ingest, options.IngestKeys),
                (Scope.Read, options.ReadKeys),
                (Scope.Admin, options.AdminKeys),
            }.SelectMany(pair =>
                pair.Item2.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                    .Select(key =>
                        key.Length >= ShortestKey
                            ? (pair.Item1, Digest(key))
                            : throw new InvalidInputException(
                                $"each key in Access:{pair.Item1}Keys must have at least {ShortestKey} characters"
                            )
                    )
            ),
        ];
        return options;
    }

    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Trim('[', ']'), out var address) && IPAddress.IsLoopback(address));

    public bool HasKeys() => Keys.Length > 0;

    /// <summary>Digests are compared in constant time, and all of them, so timing shows neither a key's length nor how much of it matched.</summary>
    public HashSet<Scope> ScopesOf(string key)
    {
        var digest = Digest(key);
        return
        [
            .. Keys.Where(known => CryptographicOperations.FixedTimeEquals(known.Digest, digest))
                .Select(known => known.Scope),
        ];
    }

    public void RequireKeysBeyondLoopback(IEnumerable<string> urls)
    {
        foreach (var url in urls)
        {
            // Kestrel binds every interface for a host that it does not know, and for an address that it cannot make out.
            var isValid = Uri.TryCreate(
                url.Trim()
                    .Replace("//*", "//any", StringComparison.Ordinal)
                    .Replace("//+", "//any", StringComparison.Ordinal),
                UriKind.Absolute,
                out var address
            );
            InvalidInputException.ThrowUnless(
                isValid && address is { Scheme: "http" or "https", UserInfo: "", PathAndQuery: "/" },
                $"'{url}' is not an address such as {Hosting.WebHost.DefaultUrl}"
            );
            InvalidInputException.ThrowUnless(
                HasKeys() || (IsLoopback(address!.Host) && IsLoopback(BindingAddress.Parse(url.Trim()).Host)),
                $"'{url}' can be reached from other machines, so it needs API keys; set Access__AdminKeys, and Access__IngestKeys or Access__ReadKeys as needed"
            );
        }
    }

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
