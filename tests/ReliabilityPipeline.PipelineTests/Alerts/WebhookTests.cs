using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Webhooks;

namespace ReliabilityPipeline.PipelineTests.Alerts;

/// <summary>Events on their way to receivers over HTTP.</summary>
public sealed class WebhookTests
{
    private const string Secret = "s3cret";
    private const string ModelsAndStock = "Events=model.updated,stock.updated";

    [Fact]
    public async Task Webhooks_are_signed_shaped_and_retried_and_a_dead_receiver_loses_nothing_and_delays_no_other()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        using var worker = await OwnProcessAsync([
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

    [Fact]
    public async Task A_refused_event_is_parked_with_its_reason_holds_back_no_other_and_can_be_sent_again()
    {
        const string Token = "a-token-of-some-length";
        await using var receiver = await WebhookReceiver.StartAsync();
        receiver.Refuses = body => IsModel(body) ? 400 : null;
        var webhook = receiver.Settings(
            "erp",
            ModelsAndStock,
            $"Url={receiver.Url.Replace("//", $"//me:{Token}@")}/erp"
        );
        using var worker = await OwnProcessAsync(webhook);

        // The model's event comes before the stock level's.
        await worker.SendAsync(Pumps);
        await Wait.UntilAsync("the stock level", () => receiver.HasAccepted("erp"));

        var destination = Assert.Single(await worker.ItemsAsync("destinations"));
        var refused = Assert.Single(await worker.ItemsAsync("destinations/webhook:erp/refused"));
        Assert.Equal(1, await worker.CountAsync("parkedEvents"));
        Assert.Equal("the receiver answered 400 (not wanted from ***)", refused.Text("reason"));
        Assert.Equal("model.updated", refused.Text("routingKey"));
        Assert.Equal(refused.Text("reason"), destination.Text("problem"));
        Assert.Matches(@"relpipe_outbox_parked(\{.*\})? 1", await worker.MetricsAsync());

        receiver.Refuses = _ => null;
        var retry = await worker.PostAsync("destinations/webhook:erp/retry");
        await Wait.UntilAsync("the model", () => receiver.Accepted.Any(delivery => IsModel(delivery.Body)));

        Assert.Equal(1, retry.Number("events"));
        Assert.Equal(0, await worker.CountAsync("parkedEvents"));
        Assert.DoesNotContain(Token, worker.Process.Errors);
    }

    [Fact]
    public async Task An_event_that_alone_keeps_failing_is_parked_too_and_can_be_discarded()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        receiver.Refuses = body => IsModel(body) ? 500 : null;
        await using var worker = await EmbeddedAsync(receiver.Settings("erp", ModelsAndStock));
        using var store = new Store(SqlDialect.Sqlite(worker.DataFolder), TimeProvider.System);
        await worker.SendAsync(Pumps);

        await Wait.UntilAsync("the stock level", SkipMinutesOfFailuresAsync);
        await Wait.UntilAsync("the parking", async () => await worker.CountAsync("parkedEvents") == 1);
        using var discarded = await worker.Http.DeleteAsync("/api/v1/destinations/webhook:erp/refused", Stop);

        Assert.Equal("""{"events":1}""", await discarded.Content.ReadAsStringAsync(Stop));
        Assert.Equal(0, await worker.CountAsync("parkedEvents"));
        Assert.DoesNotContain(receiver.Accepted, delivery => IsModel(delivery.Body));

        async Task<bool> SkipMinutesOfFailuresAsync()
        {
            await using var db = store.Open();
            await db
                .Work.Where(item => item.Key == "webhook:erp" && item.Failures > 0)
                .ExecuteUpdateAsync(
                    set => set.SetProperty(item => item.Failures, WebhookQueue.FailuresBeforeSuspicion),
                    Stop
                );
            return receiver.HasAccepted("erp");
        }
    }

    [Fact]
    public async Task A_removed_receiver_leaves_no_work_stuck_and_its_events_wait_until_it_is_forgotten()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        string[] shortLease = ["Pipeline__LeaseSeconds=2"];
        using var before = await OwnProcessAsync([
            .. receiver.Settings(WebhookReceiver.Dead, ModelsAndStock),
            .. shortLease,
        ]);
        await before.SendAsync(Pumps);
        const string Route = $"/api/v1/destinations/webhook:{WebhookReceiver.Dead}";
        using var whileInUse = await before.Http.DeleteAsync(Route, Stop);
        before.Process.Kill();

        await using var after = new WorkerInProcess([.. QuickFits, .. shortLease]);
        Directory.Move(before.DataFolder, after.DataFolder);
        await after.StartAsync();
        await Wait.UntilAsync("no work", async () => await after.CountAsync("pendingCount") == 0);

        var destination = Assert.Single(await after.ItemsAsync("destinations"));
        Assert.Equal(HttpStatusCode.BadRequest, whileInUse.StatusCode);
        Assert.Equal("unserved", destination.Text("state"));
        Assert.Equal(0, await after.CountAsync("unsentEvents"));
        Assert.Equal(2, await after.CountAsync("parkedEvents"));

        using var removed = await after.Http.DeleteAsync(Route, Stop);
        using var again = await after.Http.DeleteAsync(Route, Stop);

        Assert.Equal("""{"events":2}""", await removed.Content.ReadAsStringAsync(Stop));
        Assert.Equal(HttpStatusCode.NotFound, again.StatusCode);
        Assert.Equal(0, await after.CountAsync("parkedEvents"));
    }

    [Fact]
    public async Task A_login_in_the_url_is_sent_as_basic_authentication()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        var url = receiver.Url.Replace("//", "//Aladdin:open%20sesame@");
        await using var worker = await EmbeddedAsync(receiver.Settings("erp", ModelsAndStock, $"Url={url}/erp"));

        await worker.SendAsync(Pumps);
        await Wait.UntilAsync("an event", () => receiver.HasAccepted("erp"));

        // The example of RFC 7617.
        Assert.Equal("Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==", receiver.First("erp").Headers["Authorization"]);
    }

    [Fact]
    public async Task Headers_that_are_set_go_with_each_request()
    {
        await using var receiver = await WebhookReceiver.StartAsync();
        string[] headers = ["Headers__Authorization=Bearer abc", "Headers__X-Scope-OrgID=fleet, north"];
        await using var worker = await EmbeddedAsync(receiver.Settings("erp", [ModelsAndStock, .. headers]));

        await worker.SendAsync(Pumps);
        await Wait.UntilAsync("an event", () => receiver.HasAccepted("erp"));

        Assert.Equal("Bearer abc", receiver.First("erp").Headers["Authorization"]);
        Assert.Equal("fleet, north", receiver.First("erp").Headers["X-Scope-OrgID"]);
    }

    [Theory]
    [InlineData("", "X-Key", "one\r\nX-Other: s3cret", "one line of ASCII")]
    [InlineData("", "Two Words", Secret, "cannot set")]
    [InlineData("", "Content-Type", Secret, "cannot set")]
    [InlineData("", "Webhook-Id", Secret, "cannot set")]
    [InlineData("me:s3cret@", "authorization", "Bearer s3cret", "keep one")]
    public void A_header_that_cannot_be_sent_is_refused_without_showing_it(
        string login,
        string header,
        string value,
        string cause
    )
    {
        var webhook = new WebhookOptions
        {
            Url = $"http://{login}127.0.0.1/",
            Headers = new Dictionary<string, string> { [header] = value },
        };

        var refusal = Assert.Throws<Statistics.InvalidInputException>(webhook.Validate);

        Assert.Contains(cause, refusal.Message);
        Assert.DoesNotContain(Secret, refusal.Message);
    }

    private static bool IsModel(string body) => JsonElement.Parse(body).TryGetProperty("failures", out _);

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
