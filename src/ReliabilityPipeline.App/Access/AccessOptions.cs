using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Access;

/// <summary>
/// The <c>Access</c> section of the configuration. A class and not a record, so that printing it reveals no key.
/// </summary>
internal sealed class AccessOptions
{
    /// <summary>A shorter key could be guessed.</summary>
    private const int ShortestKey = 16;

    private const int KeyNameDigits = 8;

    private readonly List<KnownKey> _keys = [];

    /// <summary>Separated by commas, so that a key can be changed without downtime.</summary>
    public string IngestKeys { get; init; } = "";

    public string ReadKeys { get; init; } = "";

    public string PlanKeys { get; init; } = "";

    public string AdminKeys { get; init; } = "";

    public OidcOptions Oidc { get; init; } = new();

    public int RequestsPerSecond { get; init; } = 2000;

    public double RequestSeconds { get; init; } = 30;

    public static AccessOptions From(IConfiguration settings)
    {
        var options = Bind(settings.GetSection("Access"));
        InvalidInputException.ThrowUnless(
            options is { RequestsPerSecond: >= 1 and <= 1_000_000, RequestSeconds: >= 0.1 and <= 3600 },
            "Access:RequestsPerSecond must be 1 to 1,000,000, and Access:RequestSeconds 0.1 to 3600"
        );

        options.AddKeys(Scope.Ingest, options.IngestKeys);
        options.AddKeys(Scope.Read, options.ReadKeys);
        options.AddKeys(Scope.Plan, options.PlanKeys);
        options.AddKeys(Scope.Admin, options.AdminKeys);
        options.Oidc.Validate();
        return options;
    }

    /// <summary>Named by the start of its SHA-256, which tells keys apart and does not give one away.</summary>
    public static Actor ActorOf(string key)
    {
        var name = $"key {Convert.ToHexStringLower(Digest(key))[..KeyNameDigits]}";
        return new Actor(name, name);
    }

    /// <summary>Otherwise whoever is on this machine may do everything.</summary>
    public bool AsksWhoCalls() => _keys.Count > 0 || Oidc.IsOn;

    /// <summary>
    /// Digests are compared in constant time, and all of them, so timing shows neither a key's length nor how much of
    /// it matched.
    /// </summary>
    public HashSet<Scope> ScopesOf(string key)
    {
        var digest = Digest(key);
        var matches = _keys.Where(known => CryptographicOperations.FixedTimeEquals(known.Digest, digest));
        return [.. matches.Select(known => known.Scope)];
    }

    public void RequireKeysBeyondLoopback(IEnumerable<string> urls)
    {
        foreach (var url in urls)
        {
            var address = ListeningAddress(url);
            if (AsksWhoCalls())
            {
                continue;
            }

            // Kestrel binds every interface for a host that it does not know or cannot make out, so its reading counts.
            var isLocal = Loopback.IsHost(address.Host) && Loopback.IsHost(BindingAddress.Parse(url.Trim()).Host);
            InvalidInputException.ThrowUnless(
                isLocal,
                $"'{url}' can be reached from other machines, so it needs API keys or sign-in; "
                    + "set Access__AdminKeys, and Access__IngestKeys or Access__ReadKeys as needed"
            );
        }
    }

    private static AccessOptions Bind(IConfigurationSection section)
    {
        try
        {
            return section.Get<AccessOptions>(binder => binder.ErrorOnUnknownConfiguration = true)
                ?? new AccessOptions();
        }
        catch (InvalidOperationException)
        {
            throw new InvalidInputException(
                "invalid Access setting: "
                    + $"the settings are {NamesIn<AccessOptions>()}; under Oidc they are {NamesIn<OidcOptions>()}"
            );
        }
    }

    private static string NamesIn<T>() =>
        string.Join(", ", typeof(T).GetProperties().Where(setting => setting.CanWrite).Select(setting => setting.Name));

    private static Uri ListeningAddress(string url)
    {
        // Kestrel's wildcards are not valid host names.
        var withoutWildcard = url.Trim()
            .Replace("//*", "//any", StringComparison.Ordinal)
            .Replace("//+", "//any", StringComparison.Ordinal);
        Uri.TryCreate(withoutWildcard, UriKind.Absolute, out var address);
        if (address is not { Scheme: "http" or "https", UserInfo: "", PathAndQuery: "/" })
        {
            throw new InvalidInputException($"'{url}' is not an address such as {Loopback.DefaultUrl}");
        }

        return address;
    }

    private static byte[] Digest(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private void AddKeys(Scope scope, string keys)
    {
        foreach (var key in keys.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            InvalidInputException.ThrowUnless(
                key.Length >= ShortestKey,
                $"each key in Access:{scope}Keys must have at least {ShortestKey} characters"
            );
            _keys.Add(new KnownKey(scope, Digest(key)));
        }
    }

    private sealed record KnownKey(Scope Scope, byte[] Digest);
}
