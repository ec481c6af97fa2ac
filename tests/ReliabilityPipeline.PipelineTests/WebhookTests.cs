using System.Security.Cryptography;
using System.Text;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>Events on their way to receivers over HTTP.</summary>
public sealed class WebhookTests
{
    private const string Secret = "s3cret";

    [Fact]
    public async Task Webhooks_are_signed_shaped_and_retried_and_a_dead_receiver_loses_nothing_and_delays_no_other()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        using var worker = await EmbeddedAsync([
            .. Webhook(0, receiver, "json", format: "json"),
            .. Webhook(1, receiver, "slack", format: "slack"),
            .. Webhook(2, receiver, "alertmanager", format: "alertmanager"),
            .. Webhook(3, receiver, WebhookReceiver.Busy, format: "json"),
            .. Webhook(4, receiver, WebhookReceiver.Dead, format: "json"),
        ]);
        string[] living = ["json", "slack", "alertmanager", WebhookReceiver.Busy];

        await worker.SendAsync(DriftingPumps("<!channel>"));
        await Wait.UntilAsync("the living receivers", () => living.All(receiver.HasAccepted));

        var json = receiver.First("json");
        var slack = JsonElement.Parse(receiver.First("slack").Body);
        var alertmanager = JsonElement.Parse(receiver.First("alertmanager").Body);
        var retriedAfter = receiver.First(WebhookReceiver.Busy).At - receiver.First(WebhookReceiver.Busy, 429).At;
        Assert.Equal(ExpectedSignature(json), json.Headers["webhook-signature"]);
        Assert.Contains("&lt;!channel&gt;", slack.Text("text"));
        Assert.Equal("<!channel>", alertmanager[0].At("labels").Text("component"));
        Assert.True(retriedAfter >= TimeSpan.FromSeconds(WebhookReceiver.RetryAfterSeconds));

        receiver.Revive();
        await Wait.UntilAsync("the revived receiver", async () => await worker.CountAsync("unsentEvents") == 0);

        Assert.Equal(json.Body, receiver.First(WebhookReceiver.Dead, 500).Body);
        Assert.Equal(json.Body, receiver.First(WebhookReceiver.Dead).Body);
        Assert.DoesNotContain(Secret, worker.Process.Errors);
    }

    private static string[] Webhook(int index, WebhookReceiver receiver, string name, string format) =>
        [
            $"Pipeline__Webhooks__{index}__Name={name}",
            $"Pipeline__Webhooks__{index}__Url={receiver.Url}/{name}",
            $"Pipeline__Webhooks__{index}__Secret={Secret}",
            $"Pipeline__Webhooks__{index}__Format={format}",
        ];

    private static string ExpectedSignature(WebhookDelivery delivery)
    {
        var signed = $"{delivery.Headers["webhook-id"]}.{delivery.Headers["webhook-timestamp"]}.{delivery.Body}";
        var hash = HMACSHA256.HashData(Encoding.UTF8.GetBytes(Secret), Encoding.UTF8.GetBytes(signed));
        return $"v1,{Convert.ToBase64String(hash)}";
    }
}
