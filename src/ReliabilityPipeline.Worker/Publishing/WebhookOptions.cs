using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Worker.Publishing;

public enum WebhookFormat
{
    Json,
    Slack,
    Alertmanager,
}

/// <summary>A class and not a record, so that printing it cannot reveal the address or the secret.</summary>
public sealed class WebhookOptions
{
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
        InvalidInputException.ThrowUnless(
            Uri.TryCreate(Url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https",
            $"webhook '{Name}' needs an http or https Url"
        );
        InvalidInputException.ThrowUnless(
            TimeoutSeconds is >= 0.05 and <= 600,
            $"webhook '{Name}' needs TimeoutSeconds between 0.05 and 600"
        );
        InvalidInputException.ThrowUnless(
            Secret?.StartsWith("whsec_", StringComparison.Ordinal) is not true
                || System.Buffers.Text.Base64.IsValid(Secret.AsSpan(6)),
            $"webhook '{Name}' has a whsec_ secret that is not Base64"
        );
        string[] allowed =
        [
            Topology.AlertRaised,
            Topology.AlertCleared,
            .. Format == WebhookFormat.Json ? [Topology.ModelUpdated, Topology.StockUpdated] : Array.Empty<string>(),
        ];
        if (RoutingKeys.Except(allowed).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException(
                $"webhook '{Name}' cannot send '{unknown}'; its format takes {string.Join(", ", allowed)}"
            );
        }
    }
}
