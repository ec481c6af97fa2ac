using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.Storage.Dialects;

namespace ReliabilityPipeline.PipelineTests;

public sealed class AlertTests(TestServers servers)
{
    [Fact]
    public async Task A_rate_alert_is_raised_once_survives_a_restart_and_clears_when_accepted()
    {
        var database = $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}";
        using WorkerProcess worker = await EmbeddedAsync(database),
            second = await EmbeddedAsync(database);
        await worker.SendAsync(DriftingPumps());
        var alert = Assert.Single(await worker.ItemsAsync("alerts?kind=failure-rate"));
        Assert.InRange(
            alert.GetProperty("evidence").GetProperty("since").GetDateTime(),
            Dates.Utc(2023, 8, 1),
            Dates.Utc(2023, 10, 15)
        );
        Assert.Contains("rate", $"{(await worker.ItemsAsync("stock-levels"))[0].GetProperty("warnings")}");
        Assert.Matches(
            "relpipe_alerts_open\\{.*kind=\"failure-rate\".*} 1",
            await worker.Http.GetStringAsync("/metrics", Stop)
        );

        await worker.PostAsync($"alerts/{alert.Text("id")}/acknowledge?by=planner");
        await worker.StartAsync();
        await worker.SendAsync([
            Quoted("{'type':'warranty','id':'more','vehicle':'V000001','component':'pump','at':'2023-12-30'}"),
        ]);
        var updated = Assert.Single(await second.ItemsAsync("alerts?kind=failure-rate"));
        Assert.Equal((alert.Text("id"), "acknowledged"), (updated.Text("id"), updated.Text("state")));
        Assert.NotEqual(alert.Text("message"), updated.Text("message"));

        await worker.PostAsync($"alerts/{alert.Text("id")}/accept");
        await worker.IdleAsync();
        Assert.Equal("cleared", Assert.Single(await worker.ItemsAsync("alerts?kind=failure-rate")).Text("state"));
        Assert.Equal(
            ["alert.raised", "alert.cleared"],
            (await worker.ItemsAsync("events"))
                .Where(sent => $"{sent}".Contains(alert.Text("id"), StringComparison.Ordinal))
                .Select(sent => sent.Text("routingKey"))
        );
    }

    [Fact]
    public async Task A_silent_feed_and_a_jump_in_rejects_raise_alerts_and_a_new_record_ends_the_silence()
    {
        using var scratch = new Scratch();
        var clock = new ShiftedClock();
        await using var pipeline = await InProcessAsync(SqlDialect.Sqlite(scratch.Folder), [], services =>
            services.AddSingleton<TimeProvider>(clock)
        );
        await pipeline.StartAsync(Stop);
        async Task<IEnumerable<string>> ActiveAsync()
        {
            await pipeline.WaitUntilIdleAsync(Stop);
            return (
                await pipeline.Get<ResultReader>().AlertsAsync(new AlertFilter("active"), 0, 100, Stop)
            ).Items.Select(alert => alert.Kind);
        }

        await pipeline.SubmitAsync(Pumps[1..]);
        Assert.Empty(await ActiveAsync());
        clock.Shift = TimeSpan.FromDays(4);
        Assert.Equal(["feed-silent"], await ActiveAsync());
        await pipeline.SubmitAsync(
            Enumerable
                .Range(0, 200)
                .Select(i => $"{{\"id\":\"{i}\"}}")
                .Append(
                    Quoted("{'type':'usage','id':'new','vehicle':'V000001','at':'2023-12-31','counters':{'doors':1}}")
                )
        );
        Assert.Equal(["rejects-jumped"], await ActiveAsync());
    }

    [Fact]
    public async Task Webhooks_are_signed_shaped_and_retried_and_a_dead_receiver_loses_nothing_and_delays_no_other()
    {
        var (deliveries, isDead, url) = (new ConcurrentQueue<Delivery>(), true, $"http://127.0.0.1:{Child.FreePort()}");
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls(url);
        await using var receiver = builder.Build();
        receiver.Run(async context =>
        {
            var name = context.Request.Path.Value![1..];
            context.Response.StatusCode =
                name == "dead" && isDead ? 500
                : name == "busy" && deliveries.All(earlier => earlier.Name != name) ? 429
                : 200;
            if (context.Response.StatusCode == 429)
            {
                context.Response.Headers.RetryAfter = "3";
            }

            deliveries.Enqueue(
                new Delivery(
                    name,
                    context.Response.StatusCode,
                    await new StreamReader(context.Request.Body).ReadToEndAsync(),
                    context.Request.Headers.ToDictionary(pair => pair.Key, pair => $"{pair.Value}"),
                    DateTime.UtcNow
                )
            );
        });
        await receiver.StartAsync(Stop);
        string[] names = ["json", "slack", "alertmanager", "busy", "dead"];
        using var worker = await EmbeddedAsync([
            .. names.SelectMany(
                (name, i) =>
                    new[]
                    {
                        $"Name={name}",
                        $"Url={url}/{name}",
                        "Secret=s3cret",
                        $"Format={(i < 3 ? name : "json")}",
                    }.Select(setting => $"Pipeline__Webhooks__{i}__{setting}")
            ),
        ]);
        await worker.SendAsync(DriftingPumps("<!channel>"));
        await Wait.UntilAsync("the living receivers", () =>
            names[..4].All(name => deliveries.Any(delivery => (delivery.Name, delivery.Status) == (name, 200)))
        );
        Delivery First(string name, int status = 200) =>
            deliveries.First(delivery => (delivery.Name, delivery.Status) == (name, status));

        var json = First("json");
        var signature = HMACSHA256.HashData(
            "s3cret"u8,
            Encoding.UTF8.GetBytes($"{json.Headers["webhook-id"]}.{json.Headers["webhook-timestamp"]}.{json.Body}")
        );
        Assert.Equal($"v1,{Convert.ToBase64String(signature)}", json.Headers["webhook-signature"]);
        Assert.Contains("&lt;!channel&gt;", JsonElement.Parse(First("slack").Body).Text("text"));
        Assert.Equal(
            "<!channel>",
            JsonElement.Parse(First("alertmanager").Body)[0].GetProperty("labels").Text("component")
        );
        Assert.True(First("busy").At - First("busy", 429).At >= TimeSpan.FromSeconds(3));

        isDead = false;
        await Wait.UntilAsync("the revived receiver", async () =>
            (await worker.GetAsync("status")).Number("unsentEvents") == 0
        );
        Assert.Equal((json.Body, json.Body), (First("dead", 500).Body, First("dead").Body));
        Assert.DoesNotContain("s3cret", worker.Process.Errors);
    }

    private sealed record Delivery(
        string Name,
        int Status,
        string Body,
        Dictionary<string, string> Headers,
        DateTime At
    );
}
