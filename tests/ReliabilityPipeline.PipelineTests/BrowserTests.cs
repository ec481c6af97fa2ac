using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>The dashboard in the system's Chromium. Any script error, dialog or breach of the content security policy fails the test.</summary>
public sealed class BrowserTests : IAsyncLifetime
{
    private readonly List<string> _complaints = [];
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;
    private IPage _page = null!;
    private WorkerProcess _worker = null!;

    public async ValueTask InitializeAsync()
    {
        (_worker, _playwright) = (await EmbeddedAsync(), await Playwright.CreateAsync());
        _browser = await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Environment.GetEnvironmentVariable("RELPIPE_TEST_CHROMIUM") ?? "/usr/bin/chromium",
            }
        );
        _page = await _browser.NewPageAsync(new() { BaseURL = _worker.Url });
        _page.SetDefaultTimeout(120_000);
        SetDefaultExpectTimeout(120_000);
        _page.PageError += (_, error) => _complaints.Add(error);
        _page.Dialog += (_, dialog) => _complaints.Add(dialog.Message);
        _page.Console += (_, message) => _complaints.AddRange(message.Type == "error" ? [message.Text] : []);
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        _worker.Dispose();
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task Uploaded_files_become_a_stock_level_and_a_what_if_varies_it()
    {
        await _page.GotoAsync("/");
        await _page.GetByRole(AriaRole.Link, new() { Name = "Upload a claims file" }).ClickAsync();
        foreach (var file in new[] { "vehicles", "readings", "claims" })
        {
            await _page.GetByLabel("File").First.SetInputFilesAsync(Repository.PathOf($"examples/{file}.csv"));
            if (file == "claims")
            {
                await _page.Locator("[name=component]").FillAsync("fuel-pump");
                await _page.Locator("[name=scale]").FillAsync("km");
            }

            await Button("Preview").ClickAsync();
            await Expect(_page.Locator("#result")).ToContainTextAsync($"{file}.csv holds");
            await Button("Import").ClickAsync();
            await Expect(_page.Locator("#result")).ToContainTextAsync("Imported");
        }

        // The page is open before the result exists, and must update by itself.
        await _page.GetByRole(AriaRole.Link, new() { Name = "See the stock levels" }).ClickAsync();
        await _worker.IdleAsync();
        await Expect(_page.Locator("main"))
            .ToContainTextAsync(
                $"Hold {(await _worker.ItemsAsync("stock-levels"))[0].Number("stockLevel")}: 95% sure to last 60 days"
            );

        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Horizon (days)").FillAsync("365");
        await _page.Keyboard.PressAsync("Enter");
        await Expect(_page.Locator("#result .lead").First)
            .ToContainTextAsync(
                $"Hold {(await _worker.PostAsync("components/fuel-pump/what-if", "{\"horizonDays\":365}")).Number("stockLevel")}:"
            );
        await _page.GetByLabel("Service level (%)").FillAsync("100");
        await Button("Forecast").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("service", new() { IgnoreCase = true });
    }

    [Fact]
    public async Task A_name_with_markup_stays_text_on_every_page_and_its_alert_can_be_acknowledged()
    {
        const string Name = "<img src=x onerror=alert(1)>\"'&amp;</svg>/pump";
        await _worker.SendAsync(DriftingPumps(Name));
        await _page.SetViewportSizeAsync(375, 700);
        using var scratch = new Scratch();
        await Relpipe.JsonAsync(["report", "--data", _worker.DataFolder, "--output", scratch["report.html"]]);
        foreach (
            var path in new[]
            {
                new Uri(scratch["report.html"]).AbsoluteUri,
                "/",
                $"/component?name={Uri.EscapeDataString(Name)}",
                "/what-if",
                "/alerts",
            }
        )
        {
            await _page.GotoAsync(path);
            await Expect(_page.Locator("main")).ToContainTextAsync(Name);
            Assert.Equal(
                (path, 0, 375),
                (
                    path,
                    await _page.Locator("img").CountAsync(),
                    await _page.EvaluateAsync<int>("document.documentElement.scrollWidth")
                )
            );
        }

        await Button("Acknowledge").First.ClickAsync();
        await Expect(_page.Locator("main")).ToContainTextAsync("acknowledged", new() { IgnoreCase = true });
        Assert.Single(await _worker.ItemsAsync("alerts?state=acknowledged"));
    }

    private ILocator Button(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });
}
