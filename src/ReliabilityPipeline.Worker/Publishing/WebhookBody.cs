using ReliabilityPipeline.Contracts.Events;

namespace ReliabilityPipeline.Worker.Publishing;

/// <summary>Puts an event into the format that its receiver expects.</summary>
internal static class WebhookBody
{
    /// <summary>
    /// Alertmanager resolves an alert that has no end after a few minutes, unless it is sent again and again.
    /// </summary>
    private const int OpenAlertYears = 10;

    public static string Of(string eventJson, WebhookFormat format)
    {
        if (format == WebhookFormat.Json)
        {
            return eventJson;
        }

        var alert = PipelineJson.Read<AlertEvent>(eventJson);
        return format == WebhookFormat.Slack ? ForSlack(alert) : ForAlertmanager(alert);
    }

    private static string ForSlack(AlertEvent alert)
    {
        var label = alert.ClearedAt is null ? SeverityOf(alert) : "cleared";

        // Slack reads &, < and > as control characters; left alone, a part's name could mention a whole channel.
        var text = $"[{label}] {alert.Message}"
            .Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);
        return PipelineJson.Write(new { Text = text, Mrkdwn = false });
    }

    private static string ForAlertmanager(AlertEvent alert)
    {
        var labels = new Dictionary<string, string>
        {
            ["alertname"] = $"relpipe_{alert.Kind.Replace('-', '_')}",
            ["component"] = alert.Component,
            ["severity"] = SeverityOf(alert),
            ["alert_id"] = alert.AlertId.ToString(),
        };
        var entry = new
        {
            Labels = labels,
            Annotations = new { Summary = alert.Message },
            StartsAt = alert.RaisedAt,
            EndsAt = alert.ClearedAt ?? alert.RaisedAt.AddYears(OpenAlertYears),
        };
        return PipelineJson.Write(new[] { entry });
    }

    private static string SeverityOf(AlertEvent alert) => alert.Severity.ToString().ToLowerInvariant();
}
