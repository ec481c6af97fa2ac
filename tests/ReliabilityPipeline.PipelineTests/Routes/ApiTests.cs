using System.Net;
using System.Text;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.PipelineTests.Operations;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>A worker, through HTTP alone.</summary>
public sealed class ApiTests
{
    [Fact]
    public async Task Records_become_a_stock_level_with_a_lineage_and_an_order()
    {
        using var worker = await OwnProcessAsync();

        // Without their component, the records wait.
        await worker.SendAsync(Pumps[1..]);

        Assert.Empty(await worker.ItemsAsync("stock-levels"));
        Assert.True(await worker.CountAsync("waiting") > 0);

        // The component, two repeats, a bad line, and a stock of one with one more due in time.
        var dueInTime = Make.Order(1, dueAt: "2024-01-09");
        var dueTooLate = Make.Order(50, dueAt: "2025-01-01");
        var stock = Make.Stock("pump", "2024-01-01", onHand: 1, [dueInTime, dueTooLate]) with { Id = "s" };
        var receipt = await worker.SendAsync([.. Pumps[..3], "{nonsense", Text(stock)]);

        Assert.Equal(2, receipt.Number("accepted"));
        Assert.Equal(2, receipt.Number("duplicates"));
        Assert.Single(receipt.Items("rejected"));
        var level = Assert.Single(await worker.ItemsAsync("stock-levels"));
        Assert.Equal(60, level.Number("horizonDays"));
        Assert.Equal(level.Number("stockLevel") - 2, level.Number("orderQuantity"));

        // After one more claim, the old level still leads to the model and the lifetimes that it came from.
        await worker.SendAsync(Make.Claim("V000039", "pump", "2023-12-20") with { Id = "later" });

        var oldForecast = await worker.GetAsync($"components/pump/forecast?version={level.Number("forecastVersion")}");
        var oldVersion = oldForecast.Number("modelVersion");
        var oldModel = await worker.GetAsync($"components/pump/model?version={oldVersion}");
        var newModel = await worker.GetAsync("components/pump/model");
        var oldLifetimes = await worker.GetAsync($"components/pump/lifetimes?version={oldVersion}");
        Assert.Equal(PumpClaims, oldModel.Number("failures"));
        Assert.Equal(PumpClaims + 1, newModel.Number("failures"));
        Assert.Equal(PumpClaims, FailuresIn(oldLifetimes));

        // Under a constant rate, expected demand is proportional to it.
        var atTripleRate = await MeanDemandAsync(worker, rate: 3e-4);
        var atSingleRate = await MeanDemandAsync(worker, rate: 1e-4);

        Assert.Equal(3, atTripleRate / atSingleRate, 1e-6);

        await AssertExportsTheMonitoredMetricsAsync(worker);
    }

    [Fact]
    public async Task Rejects_are_paged_and_can_be_corrected_and_errors_are_problem_details()
    {
        await using var worker = await EmbeddedAsync();
        var negativeLives = Enumerable.Range(1, 5).Select(i => Make.Life("pump", time: -i) with { Id = $"{i}" });

        await worker.SendAsync(negativeLives.Select(Text));

        var page = await worker.GetAsync("rejects?offset=3&limit=10");
        var replay = await worker.PostAsync("rejects/replay");
        Assert.Equal(5, page.Number("total"));
        Assert.Equal(2, page.Items("items").Length);
        Assert.Equal(5, replay.Number("stillRejected"));

        var route = $"/api/v1/rejects/{page.Items("items")[0].Number("id")}";
        var rejected = await worker.Http.GetStringAsync($"{route}/body", Stop);
        var corrected = rejected.Replace("-", "", StringComparison.Ordinal);
        var correction = await worker.Http.PutAsync(route, new StringContent(corrected), Stop);

        Assert.Equal(HttpStatusCode.NoContent, correction.StatusCode);
        var status = await worker.IdleAsync();
        Assert.Equal(1, status.Number("records"));
        Assert.Equal(4, status.Number("rejects"));

        const string Problem = "application/problem+json";
        await AssertAnswerAsync(worker, "components/none/model", 404, Problem);
        await AssertAnswerAsync(worker, "alerts?component=%00", 200, "application/json");
        await AssertAnswerAsync(worker, "rejects?limit=x", 400, Problem);
        await AssertAnswerAsync(worker, "rejects?offset=-1", 400, Problem);
        await AssertAnswerAsync(worker, "nothing", 404, Problem);

        using var huge = new HttpRequestMessage(HttpMethod.Post, "/api/v1/records")
        {
            Content = new ByteArrayContent(new byte[Limits.BodyBytes + 1]),
            Headers = { ExpectContinue = true },
        };
        var refusal = await worker.Http.SendAsync(huge, Stop);

        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, refusal.StatusCode);
    }

    [Fact]
    public async Task Without_keys_other_web_pages_are_kept_out_and_a_flood_is_slowed()
    {
        await using var worker = await EmbeddedAsync("Access__RequestsPerSecond=10");

        Assert.Equal(403, await StatusAsync(worker, "GET /api/v1/status", ("Host", "rebound.example")));
        Assert.Equal(403, await StatusAsync(worker, "GET /health/live", ("Host", "rebound.example")));
        Assert.Equal(403, await StatusAsync(worker, "POST /api/v1/records", ("Origin", "http://other.example")));
        Assert.Equal(403, await StatusAsync(worker, "POST /api/v1/records", ("Sec-Fetch-Site", "same-site")));
        Assert.Equal(0, await worker.CountAsync("records"));
        Assert.Equal(200, await StatusAsync(worker, "POST /api/v1/records", ("Origin", worker.Url)));

        var flood = Enumerable.Range(0, 300).Select(_ => StatusAsync(worker, "GET /health/live"));

        Assert.Contains(429, await Task.WhenAll(flood));
    }

    [Fact]
    public async Task Each_key_opens_only_its_scope()
    {
        const string Secret = "0123456789abc";
        const string WrongKey = $"wrong-{Secret}";
        const string IngestKey = $"ingest-{Secret}";
        const string ReadKey = $"read-{Secret}";
        const string AdminKey = $"admin-{Secret}";
        using var worker = await OwnProcessAsync(
            $"Access__IngestKeys={IngestKey}",
            $"Access__ReadKeys=other-{Secret},{ReadKey}",
            $"Access__AdminKeys={AdminKey}"
        );

        await AssertStatusesAsync("POST /api/v1/records", wrong: 401, ingest: 200, read: 403, admin: 200);
        await AssertStatusesAsync("GET /api/v1/stock-levels", wrong: 401, ingest: 403, read: 200, admin: 200);
        await AssertStatusesAsync("GET /", wrong: 401, ingest: 403, read: 200, admin: 200);
        await AssertStatusesAsync("GET /metrics", wrong: 401, ingest: 403, read: 200, admin: 200);
        await AssertStatusesAsync("POST /api/v1/rebuild", wrong: 401, ingest: 403, read: 403, admin: 202);
        await AssertStatusesAsync("GET /health/ready", wrong: 200, ingest: 200, read: 200, admin: 200);
        await AssertStatusesAsync("GET /no-such-route", wrong: 401, ingest: 403, read: 404, admin: 404);
        await AssertStatusesAsync("POST /no-such-route", wrong: 401, ingest: 403, read: 403, admin: 404);

        using var challenge = await worker.Http.GetAsync("/", Stop);
        Assert.Equal("Basic", Assert.Single(challenge.Headers.WwwAuthenticate).Scheme);
        Assert.Equal("application/problem+json", challenge.Content.Headers.ContentType?.MediaType);
        Assert.Equal(200, await StatusAsync(worker, "GET /", ("X-Api-Key", ReadKey)));

        var keyAsPassword = Convert.ToBase64String(Encoding.UTF8.GetBytes($"me:{ReadKey}"));
        Assert.Equal(200, await StatusAsync(worker, "GET /", ("Authorization", $"Basic {keyAsPassword}")));
        Assert.DoesNotContain(Secret, worker.Process.Errors);

        async Task AssertStatusesAsync(string request, int wrong, int ingest, int read, int admin)
        {
            string[] keys = [WrongKey, IngestKey, ReadKey, AdminKey];
            var answers = keys.Select(key => StatusAsync(worker, request, ("Authorization", $"Bearer {key}")));
            var statuses = string.Join(' ', await Task.WhenAll(answers));
            Assert.Equal($"{request}: {wrong} {ingest} {read} {admin}", $"{request}: {statuses}");
        }
    }

    /// <summary>The addresses are only checked here; nothing is bound.</summary>
    [Theory]
    [InlineData("http://0.0.0.0:5080")]
    [InlineData("http://*:5080")]
    [InlineData("http://[::]:5080")]
    [InlineData("http://localhost.example:5080")]
    public void An_address_beyond_loopback_needs_keys(string url)
    {
        var withoutKeys = new AccessOptions();

        var refusal = Assert.Throws<InvalidInputException>(() =>
            withoutKeys.RequireKeysBeyondLoopback(["http://127.0.0.1:5080", url])
        );

        Assert.Contains("needs API keys", refusal.Message);
    }

    [Theory]
    [InlineData("Pipeline__Bootstrp=5", "Bootstrp")]
    [InlineData("Pipeline__Roles=cook", "cook")]
    [InlineData("Pipeline__Schedule=often", "often")]
    [InlineData("Access__AdminKeys=hunter2", "16 characters")]
    [InlineData("ConnectionStrings__Postgres=postgres://me:hunter2@localhost", "ConnectionStrings__Postgres")]
    public async Task A_bad_setting_stops_the_start_with_one_message_and_no_secret(string setting, string cause)
    {
        using var worker = new WorkerProcess(setting).Launch();

        var process = await worker.Process.ExitAsync(seconds: 120);

        Assert.NotEqual(0, process.ExitCode);
        Assert.Contains(cause, Assert.Single(process.Errors.Split('\n')));
        Assert.DoesNotContain("hunter2", process.Errors);
    }

    private static async Task<double> MeanDemandAsync(ServedWorker worker, double rate)
    {
        var scenario = $$"""{ "model": { "family": "exponential", "parameters": { "rate": {{rate}} } } }""";
        var forecast = await worker.PostAsync("components/pump/what-if", scenario);
        return forecast.Number("mean");
    }

    /// <summary>All but those that need an open alert or a broker.</summary>
    private static async Task AssertExportsTheMonitoredMetricsAsync(WorkerProcess worker)
    {
        var expected = MonitoringTests
            .MonitoredMetrics()
            .Except(["relpipe_alerts_open"])
            .Where(name => !name.Contains("broker"));

        var metrics = await worker.MetricsAsync();

        Assert.All(expected, name => Assert.Contains($"\n{name}{{", metrics));
    }

    private static async Task AssertAnswerAsync(ServedWorker worker, string route, int status, string mediaType)
    {
        var response = await worker.Http.GetAsync($"/api/v1/{route}", Stop);

        var answer = $"{(int)response.StatusCode} {response.Content.Headers.ContentType?.MediaType}";
        Assert.Equal($"{route}: {status} {mediaType}", $"{route}: {answer}");
    }

    /// <param name="line">The method and the path. A POST carries one good record.</param>
    private static async Task<int> StatusAsync(
        ServedWorker worker,
        string line,
        params (string Name, string Value)[] headers
    )
    {
        var words = line.Split(' ');
        using var request = new HttpRequestMessage(HttpMethod.Parse(words[0]), words[1]);
        if (request.Method == HttpMethod.Post)
        {
            request.Content = new StringContent(Pumps[0]);
        }

        foreach (var (name, value) in headers)
        {
            request.Headers.Add(name, value);
        }

        var response = await worker.Http.SendAsync(request, Stop);
        return (int)response.StatusCode;
    }
}
