using System.Buffers.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Worker.Publishing;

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

    internal string Destination => $"webhook:{Name}";

    private string[] RoutingKeys =>
        Events.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    internal bool Wants(string routingKey) => RoutingKeys.Contains(routingKey);

    internal void Validate()
    {
        var isHttpUrl = Uri.TryCreate(Url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https";
        InvalidInputException.ThrowUnless(isHttpUrl, $"webhook '{Name}' needs an http or https Url");
        InvalidInputException.ThrowUnless(
            TimeoutSeconds is >= 0.05 and <= 600,
            $"webhook '{Name}' needs TimeoutSeconds between 0.05 and 600"
        );
        ValidateSecret();
        ValidateEvents();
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
        }

        if (RoutingKeys.Except(allowed).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException(
                $"webhook '{Name}' cannot send '{unknown}'; its format takes {string.Join(", ", allowed)}"
            );
        }
    }
}
