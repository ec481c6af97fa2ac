using System.Net;
using Microsoft.Extensions.Configuration;
using ReliabilityPipeline.App.Access;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.PipelineTests.People;

/// <summary>Tokens and sessions from a real provider, beside keys.</summary>
public sealed class SignInTests(TestServers servers) : IAsyncLifetime
{
    private const string AdminKey = "a-key-that-may-do-anything";

    private LocalProvider _provider = null!;

    public async ValueTask InitializeAsync() => _provider = await LocalProvider.StartAsync();

    public ValueTask DisposeAsync() => _provider.DisposeAsync();

    [Fact]
    public async Task A_token_opens_what_its_role_allows_and_keys_go_on_working()
    {
        const string PlanKey = "a-key-that-may-plan";
        await using var worker = await EmbeddedAsync([
            .. _provider.Settings,
            $"Access__AdminKeys={AdminKey}",
            $"Access__PlanKeys={PlanKey}",
        ]);
        await using var otherProvider = await LocalProvider.StartAsync();
        string[] requests = ["GET status", "POST records", $"POST alerts/{Guid.Empty}/acknowledge", "POST rebuild"];

        await AssertStatusesAsync("403 200 403 403", await _provider.TokenAsync("erp"));
        await AssertStatusesAsync("200 403 403 403", await _provider.TokenAsync("rita"));
        await AssertStatusesAsync("200 200 404 403", await _provider.TokenAsync("paul"));
        await AssertStatusesAsync("200 200 404 202", await _provider.TokenAsync("ada"));
        await AssertStatusesAsync("200 200 404 403", PlanKey);
        await AssertStatusesAsync("200 200 404 202", AdminKey);
        await AssertStatusesAsync("403 403 403 403", await _provider.TokenAsync("somebody"));
        await AssertStatusesAsync("401 401 401 401", await _provider.TokenAsync("ada", audience: "another-api"));
        await AssertStatusesAsync("401 401 401 401", await _provider.TokenAsync("ada", minutes: -10));
        await AssertStatusesAsync("401 401 401 401", await otherProvider.TokenAsync("ada"));
        await AssertStatusesAsync("401 401 401 401", bearer: null);

        async Task AssertStatusesAsync(string expected, string? bearer)
        {
            worker.Http.DefaultRequestHeaders.Authorization = bearer is null ? null : new("Bearer", bearer);
            var answers = requests
                .Select(line => line.Split(' '))
                .Select(words => new HttpRequestMessage(HttpMethod.Parse(words[0]), $"/api/v1/{words[1]}")
                {
                    Content = new StringContent(Pumps[1]),
                })
                .Select(request => worker.Http.SendAsync(request, Stop));

            Assert.Equal(
                expected,
                string.Join(' ', (await Task.WhenAll(answers)).Select(answer => (int)answer.StatusCode))
            );
        }
    }

    [Fact]
    public async Task A_session_begun_on_one_worker_holds_on_another_but_not_under_another_secret()
    {
        string[] settings =
        [
            .. _provider.Settings,
            "Pipeline__Roles=api",
            $"ConnectionStrings__Postgres={await servers.NewDatabaseAsync()}",
        ];
        var workers = await Task.WhenAll(
            EmbeddedAsync(settings),
            EmbeddedAsync(settings),
            EmbeddedAsync([.. settings, "Access__Oidc__ClientSecret=new"])
        );
        await using var first = workers[0];
        await using var second = workers[1];
        await using var rotated = workers[2];
        using var browser = NewBrowser();

        // The second slash must not lead the browser to another site afterwards.
        var form = await browser.GetAsync($"{first.Url}//orders?show=late", Stop);
        var page = await browser.GetAsync($"{form.RequestMessage!.RequestUri}&user=rita", Stop);

        Assert.Equal($"{first.Url}/orders?show=late", page.RequestMessage!.RequestUri!.ToString());
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync($"{second.Url}/api/v1/status", Stop)).StatusCode);
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await browser.GetAsync($"{rotated.Url}/api/v1/status", Stop)).StatusCode
        );
    }

    [Fact]
    public async Task Behind_a_proxy_the_provider_is_given_the_public_address_and_cookies_need_tls()
    {
        await using var worker = await EmbeddedAsync([
            .. _provider.Settings,
            "Access__Oidc__PublicUrl=https://parts.example/",
        ]);
        using var browser = NewBrowser(followsRedirects: false);

        var redirect = await browser.GetAsync(worker.Url, Stop);

        Assert.Contains(Uri.EscapeDataString("https://parts.example/signin-oidc"), redirect.Headers.Location!.Query);
        Assert.All(redirect.Headers.GetValues("Set-Cookie"), cookie => Assert.Contains("secure", cookie));
    }

    [Fact]
    public async Task With_the_provider_away_people_are_told_so_and_keys_still_work()
    {
        var away = $"Access__Oidc__Authority=http://127.0.0.1:{Child.FreePort()}";
        await using var worker = await EmbeddedAsync([.. _provider.Settings, away, $"Access__AdminKeys={AdminKey}"]);
        using var browser = NewBrowser();

        var page = await browser.GetAsync(worker.Url, Stop);
        var strayReturn = await browser.GetAsync($"{worker.Url}/signin-oidc?code=1&state=2", Stop);
        worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", AdminKey);

        Assert.Equal(HttpStatusCode.ServiceUnavailable, page.StatusCode);
        Assert.Contains("The sign-in service cannot be used", await page.Content.ReadAsStringAsync(Stop));
        Assert.Contains("<h1>Not allowed</h1>", await strayReturn.Content.ReadAsStringAsync(Stop));
        Assert.Equal(0, await worker.CountAsync("records"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_trail_names_who_imported_undid_and_decided_once_each_and_leaves_out_field_data(
        bool onPostgres
    )
    {
        var database = onPostgres ? await servers.NewDatabaseAsync() : "";
        await using var worker = await EmbeddedAsync([
            .. _provider.Settings,
            "Pipeline__Roles=api",
            $"ConnectionStrings__Postgres={database}",
        ]);
        using var scratch = new Scratch();
        string[] asErp = [$"RELPIPE_API_KEY={await _provider.TokenAsync("erp")}"];
        var order = Text(
            Make.Ordered("pump", "2024-01-02", 4, dueAt: "2024-02-01") with
            {
                Id = "o",
                Supplier = "Acme",
            }
        );

        await CommandInProcess.JsonAsync(
            ["import", scratch.Write("fleet.jsonl", Pumps[1]), "--url", worker.Url],
            asErp
        );
        worker.Http.DefaultRequestHeaders.Authorization = new("Bearer", await _provider.TokenAsync("paul"));
        for (var time = 0; time < 2; time++)
        {
            await worker.PostAsync("imports/1/undo");
            await worker.PostAsync("records", string.Join('\n', [order, .. Pumps[2..20]]));
        }

        var trail = await worker.ItemsAsync("trail");
        Assert.Equal(
            [
                "paul: Ordered 4, from Acme, due 2024-02-01",
                "paul: Undid import 1, fleet.jsonl",
                "erp: Imported fleet.jsonl as import 1",
            ],
            trail.Select(entry => $"{entry.Text("actor")}: {entry.Text("detail")}")
        );
        Assert.Equal(
            "subject id-of-paul",
            Assert.Single(await worker.ItemsAsync("trail?component=pump")).Text("actorId")
        );
        Assert.Single(await worker.ItemsAsync("trail?actor=erp&action=import"));
    }

    /// <summary>The addresses are only checked here; none is asked.</summary>
    [Theory]
    [InlineData("Authority=https://login.example", "needs an Authority")]
    [InlineData("Audience=relpipe", "needs an Authority")]
    [InlineData("Authority=https://login.example ClientId=relpipe", "ClientSecret")]
    [InlineData("Authority=http://login.example Audience=relpipe", "https")]
    [InlineData("Autority=https://login.example", "Authority, ClientId")]
    public void Settings_that_are_half_given_or_unsafe_are_refused(string settings, string cause)
    {
        var configuration = new ConfigurationBuilder()
            .AddCommandLine([.. settings.Split(' ').Select(setting => $"Access:Oidc:{setting}")])
            .Build();

        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => AccessOptions.From(configuration)).Message);
    }

    private static HttpClient NewBrowser(bool followsRedirects = true) =>
        new(new SocketsHttpHandler { AllowAutoRedirect = followsRedirects })
        {
            DefaultRequestHeaders = { { "Accept", "text/html,*/*" } },
        };
}
