using System.Buffers.Text;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Worker.Settings;

/// <summary>The shape of the body that a receiver expects.</summary>
public enum WebhookFormat
{
    Json,
    Slack,
    Alertmanager,
}

/// <summary>
/// One receiver of events. A class and not a record, so that printing it cannot reveal the address or the secret.
/// </summary>
public sealed class WebhookOptions
{
    /// <summary>Marks a secret whose remainder is the key in Base64.</summary>
    internal const string Base64SecretPrefix = "whsec_";

    public string Name { get; init; } = "default";

    public string Url { get; init; } = "";

    public WebhookFormat Format { get; init; }

    /// <summary>Signs each delivery.</summary>
    public string? Secret { get; init; }

    /// <summary>Routing keys, separated by commas.</summary>
    public string Events { get; init; } = $"{Topology.AlertRaised},{Topology.AlertCleared}";

    public double TimeoutSeconds { get; init; } = 10;

    /// <summary>Sent with every request, such as <c>Authorization</c>.</summary>
    public IReadOnlyDictionary<string, string> Headers { get; init; } = new Dictionary<string, string>();

    /// <summary>How often an Alertmanager is told again of the open alerts.</summary>
    public double ResendSeconds { get; init; } = 60;

    internal string Destination => $"webhook:{Name}";

    internal string[] RoutingKeys =>
        Events.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    internal void Validate()
    {
        var isHttpUrl = Uri.TryCreate(Url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https";
        InvalidInputException.ThrowUnless(isHttpUrl, $"webhook '{Name}' needs an http or https Url");
        InvalidInputException.ThrowUnless(
            TimeoutSeconds is >= 0.05 and <= 600,
            $"webhook '{Name}' needs TimeoutSeconds between 0.05 and 600"
        );
        InvalidInputException.ThrowUnless(
            ResendSeconds is >= 1 and <= 3600,
            $"webhook '{Name}' needs ResendSeconds between 1 and 3600"
        );
        ValidateSecret();
        ValidateEvents();
        ValidateHeaders(hasLoginInUrl: uri!.UserInfo != "");
    }

    private void ValidateHeaders(bool hasLoginInUrl)
    {
        using var request = new HttpRequestMessage();
        foreach (var (header, value) in Headers)
        {
            var isOurs = header.StartsWith("webhook-", StringComparison.OrdinalIgnoreCase);
            InvalidInputException.ThrowUnless(
                !isOurs && request.Headers.TryAddWithoutValidation(header, value),
                $"webhook '{Name}' cannot set a header named '{header}'"
            );
            InvalidInputException.ThrowUnless(
                value is not null && value.All(letter => letter is >= ' ' and <= '~'),
                $"webhook '{Name}' needs one line of ASCII in its header '{header}'"
            );
        }

        InvalidInputException.ThrowUnless(
            !(hasLoginInUrl && request.Headers.Contains("Authorization")),
            $"webhook '{Name}' has a login in its Url and an Authorization header; keep one of them"
        );
    }

    private void ValidateSecret()
    {
        if (Secret is null || !Secret.StartsWith(Base64SecretPrefix, StringComparison.Ordinal))
        {
            return;
        }

        var key = Secret.AsSpan(Base64SecretPrefix.Length);
        InvalidInputException.ThrowUnless(
            Base64.IsValid(key),
            $"webhook '{Name}' has a whsec_ secret that is not Base64"
        );
    }

    private void ValidateEvents()
    {
        List<string> allowed = [Topology.AlertRaised, Topology.AlertCleared];
        if (Format == WebhookFormat.Json)
        {
            allowed.Add(Topology.ModelUpdated);
            allowed.Add(Topology.StockUpdated);
            allowed.Add(Topology.OrderPlaced);
        }

        if (RoutingKeys.Except(allowed).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException(
                $"webhook '{Name}' cannot send '{unknown}'; its format takes {string.Join(", ", allowed)}"
            );
        }
    }
}
