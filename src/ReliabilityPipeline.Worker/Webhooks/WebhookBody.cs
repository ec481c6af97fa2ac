using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Settings;

namespace ReliabilityPipeline.Worker.Webhooks;

/// <summary>Puts an event into the format that its receiver expects. Alertmanager has a feed of its own.</summary>
internal static class WebhookBody
{
    public static string Of(string eventJson, WebhookFormat format) =>
        format == WebhookFormat.Slack ? ForSlack(PipelineJson.Read<AlertEvent>(eventJson)) : eventJson;

    private static string ForSlack(AlertEvent alert)
    {
        var label = alert.ClearedAt is null ? alert.Severity.ToString().ToLowerInvariant() : "cleared";

        // Slack reads &, < and > as control characters; left alone, a part's name could mention a whole channel.
        var text = $"[{label}] {alert.Message}"
            .Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);
        return PipelineJson.Write(new { Text = text, Mrkdwn = false });
    }
}
