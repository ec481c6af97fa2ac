using System.Net;
using System.Text;

namespace ReliabilityPipeline.PipelineTests;

public sealed class ApiTests
{
    [Fact]
    public async Task Records_become_a_stock_level_with_a_lineage_and_an_order()
    {
        using var worker = await EmbeddedAsync();
        await worker.SendAsync(Pumps[1..]);
        Assert.Empty(await worker.ItemsAsync("stock-levels"));
        Assert.True((await worker.GetAsync("status")).Number("waiting") > 0);

        var receipt = await worker.SendAsync([
            .. Pumps[..3],
            "{nonsense",
            Quoted(
                "{'type':'stock','id':'s','component':'pump','at':'2024-01-01','onHand':1,'orders':[{'quantity':1,'dueAt':'2024-01-09'},{'quantity':50,'dueAt':'2025-01-01'}]}"
            ),
        ]);
        Assert.Equal(
            (2, 2, 1),
            (receipt.Number("accepted"), receipt.Number("duplicates"), receipt.GetProperty("rejected").GetArrayLength())
        );
        var level = Assert.Single(await worker.ItemsAsync("stock-levels"));
        Assert.Equal(
            (60, level.Number("stockLevel") - 2),
            (level.Number("horizonDays"), level.Number("orderQuantity"))
        );

        var claims = Pumps.Count(line => line.Contains("warranty", StringComparison.Ordinal));
        await worker.SendAsync([
            Quoted("{'type':'warranty','id':'later','vehicle':'V000039','component':'pump','at':'2023-12-20'}"),
        ]);
        var forecast = await worker.GetAsync($"components/pump/forecast?version={level.Number("forecastVersion")}");
        var version = $"?version={forecast.Number("modelVersion")}";
        Assert.Equal(
            (claims, claims + 1),
            (
                (await worker.GetAsync($"components/pump/model{version}")).Number("failures"),
                (await worker.GetAsync("components/pump/model")).Number("failures")
            )
        );
        Assert.Equal(
            claims,
            (await worker.GetAsync($"components/pump/lifetimes{version}"))
                .GetProperty("lifetimes")
                .EnumerateArray()
                .Sum(life => life.Number("event") * life.Number("count"))
        );

        // Under a constant rate, expected demand is proportional to it.
        async Task<double> MeanAsync(double rate) =>
            (
                await worker.PostAsync(
                    "components/pump/what-if",
                    Quoted($"{{'model':{{'family':'exponential','parameters':{{'rate':{rate}}}}}}}")
                )
            ).Number("mean");
        Assert.Equal(3, await MeanAsync(3e-4) / await MeanAsync(1e-4), 1e-6);
        var metrics = await worker.Http.GetStringAsync("/metrics", Stop);
        Assert.All(
            System
                .Text.RegularExpressions.Regex.Matches(
                    File.ReadAllText(Repository.PathOf("infra/prometheus-rules.yml"))
                        + File.ReadAllText(Repository.PathOf("infra/grafana-dashboard.json")),
                    "relpipe_[a-z_]+"
                )
                .Select(name => name.Value)
                .Except(["relpipe_alerts_open"]),
            name => Assert.Contains($"\n{name}{{", metrics)
        );
    }

    [Fact]
    public async Task Rejects_are_paged_and_can_be_corrected_and_errors_are_problem_details()
    {
        using var worker = await EmbeddedAsync();
        await worker.SendAsync(
            Enumerable
                .Range(1, 5)
                .Select(i => Quoted($"{{'type':'lifetime','id':'{i}','component':'pump','time':-{i}}}"))
        );
        var page = await worker.GetAsync("rejects?offset=3&limit=10");
        Assert.Equal((5, 2), (page.Number("total"), page.GetProperty("items").GetArrayLength()));
        Assert.Equal(5, (await worker.PostAsync("rejects/replay")).Number("stillRejected"));
        var route = $"/api/v1/rejects/{page.GetProperty("items")[0].Number("id")}";
        var corrected = (await worker.Http.GetStringAsync($"{route}/body", Stop)).Replace(
            "-",
            "",
            StringComparison.Ordinal
        );
        Assert.Equal(
            HttpStatusCode.NoContent,
            (await worker.Http.PutAsync(route, new StringContent(corrected), Stop)).StatusCode
        );
        var status = await worker.IdleAsync();
        Assert.Equal((1, 4), (status.Number("records"), status.Number("rejects")));

        foreach (
            var (path, expected) in new[]
            {
                ("components/none/model", 404),
                ("alerts?component=%00", 200),
                ("rejects?limit=x", 400),
                ("rejects?offset=-1", 400),
                ("nothing", 404),
            }
        )
        {
            var response = await worker.Http.GetAsync($"/api/v1/{path}", Stop);
            Assert.Equal(
                (path, expected, expected == 200 ? "application/json" : "application/problem+json"),
                (path, (int)response.StatusCode, response.Content.Headers.ContentType?.MediaType)
            );
        }

        using var huge = new HttpRequestMessage(HttpMethod.Post, "/api/v1/records")
        {
            Content = new ByteArrayContent(new byte[Files.Limits.BodyBytes + 1]),
            Headers = { ExpectContinue = true },
        };
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, (await worker.Http.SendAsync(huge, Stop)).StatusCode);
    }

    [Fact]
    public async Task Without_keys_other_web_pages_are_kept_out_and_a_flood_is_slowed()
    {
        using var worker = await EmbeddedAsync("Access__RequestsPerSecond=10");
        Assert.Equal(403, await StatusAsync(worker, "GET /api/v1/status", ("Host", "rebound.example")));
        Assert.Equal(403, await StatusAsync(worker, "POST /api/v1/records", ("Origin", "http://other.example")));
        Assert.Equal(403, await StatusAsync(worker, "POST /api/v1/records", ("Sec-Fetch-Site", "same-site")));
        Assert.Equal(0, (await worker.GetAsync("status")).Number("records"));
        Assert.Equal(200, await StatusAsync(worker, "POST /api/v1/records", ("Origin", worker.Url)));
        Assert.Contains(
            429,
            await Task.WhenAll(Enumerable.Range(0, 300).Select(_ => StatusAsync(worker, "GET /health/live")))
        );
    }

    [Fact]
    public async Task Each_key_opens_only_its_scope()
    {
        string[] keys = ["wrong-0123456789abc", "ingest-0123456789abc", "read-0123456789abc", "admin-0123456789abc"];
        using var worker = await EmbeddedAsync(
            $"Access__IngestKeys={keys[1]}",
            $"Access__ReadKeys=other-0123456789abc,{keys[2]}",
            $"Access__AdminKeys={keys[3]}"
        );
        foreach (
            var (request, expected) in new[]
            {
                ("POST /api/v1/records", "401 200 403 200"),
                ("GET /api/v1/stock-levels", "401 403 200 200"),
                ("GET /", "401 403 200 200"),
                ("GET /metrics", "401 403 200 200"),
                ("POST /api/v1/rebuild", "401 403 403 202"),
                ("GET /health/ready", "200 200 200 200"),
            }
        )
        {
            Assert.Equal(
                (request, expected),
                (
                    request,
                    string.Join(
                        ' ',
                        await Task.WhenAll(
                            keys.Select(key => StatusAsync(worker, request, ("Authorization", $"Bearer {key}")))
                        )
                    )
                )
            );
        }

        Assert.Equal(
            200,
            await StatusAsync(
                worker,
                "GET /",
                ("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"me:{keys[2]}"))}")
            )
        );
        Assert.DoesNotContain("0123456789abc", worker.Process.Errors);
    }

    /// <summary>The addresses are only checked here; nothing is bound.</summary>
    [Theory]
    [InlineData("http://0.0.0.0:5080")]
    [InlineData("http://*:5080")]
    [InlineData("http://[::]:5080")]
    [InlineData("http://localhost.example:5080")]
    public void An_address_beyond_loopback_needs_keys(string url) =>
        Assert.Contains(
            "needs API keys",
            Assert
                .Throws<Statistics.InvalidInputException>(() =>
                    new App.Api.AccessOptions().RequireKeysBeyondLoopback(["http://127.0.0.1:5080", url])
                )
                .Message
        );

    [Theory]
    [InlineData("Pipeline__Bootstrp=5", "Bootstrp")]
    [InlineData("Pipeline__Roles=cook", "cook")]
    [InlineData("Pipeline__Schedule=often", "often")]
    [InlineData("Access__AdminKeys=hunter2", "16 characters")]
    [InlineData("ConnectionStrings__Postgres=postgres://me:hunter2@localhost", "ConnectionStrings__Postgres")]
    public async Task A_bad_setting_stops_the_start_with_one_message_and_no_secret(string setting, string cause)
    {
        using var worker = new WorkerProcess(setting).Launch();
        Assert.NotEqual(0, (await worker.Process.ExitAsync(120)).ExitCode);
        Assert.Contains(cause, Assert.Single(worker.Process.Errors.Split('\n')));
        Assert.DoesNotContain("hunter2", worker.Process.Errors);
    }

    private static async Task<int> StatusAsync(
        WorkerProcess worker,
        string line,
        params (string Name, string Value)[] headers
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Parse(line.Split(' ')[0]), line.Split(' ')[1])
        {
            Content = line[0] == 'P' ? new StringContent(Pumps[0]) : null,
        };
        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        return (int)(await worker.Http.SendAsync(request, Stop)).StatusCode;
    }
}
