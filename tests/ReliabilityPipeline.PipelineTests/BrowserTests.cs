using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>
/// The dashboard in the system's Chromium. Any script error, dialog or breach of the content security policy fails
/// the test.
/// </summary>
public sealed class BrowserTests : IAsyncLifetime
{
    /// <summary>Only ends a hang; it measures nothing.</summary>
    private const int PatienceMilliseconds = 120_000;

    private const int PhoneWidth = 375;

    private readonly List<string> _complaints = [];
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;
    private IPage _page = null!;
    private WorkerProcess _worker = null!;

    private ILocator MainContent => _page.Locator("main");

    private ILocator Result => _page.Locator("#result");

    public async ValueTask InitializeAsync()
    {
        _worker = await EmbeddedAsync();

        var chromium = Environment.GetEnvironmentVariable("RELPIPE_TEST_CHROMIUM") ?? "/usr/bin/chromium";
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        _page = await _browser.NewPageAsync(new() { BaseURL = _worker.Url });
        _page.SetDefaultTimeout(PatienceMilliseconds);
        SetDefaultExpectTimeout(PatienceMilliseconds);

        _page.PageError += (_, error) => _complaints.Add(error);
        _page.Dialog += (_, dialog) => _complaints.Add(dialog.Message);
        _page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _complaints.Add(message.Text);
            }
        };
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
        await Link("Upload a claims file").ClickAsync();
        await UploadAsync("vehicles.csv");
        await UploadAsync("readings.csv");
        await UploadAsync("claims.csv", ("component", "fuel-pump"), ("scale", "km"));

        // The page is open before the result exists, and must update by itself.
        await Link("See the stock levels").ClickAsync();
        await _worker.IdleAsync();

        var levels = await _worker.ItemsAsync("stock-levels");
        await Expect(MainContent)
            .ToContainTextAsync($"Hold {levels[0].Number("stockLevel")}: 95% sure to last 60 days");

        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Horizon (days)").FillAsync("365");
        await _page.Keyboard.PressAsync("Enter");

        var forAYear = await _worker.PostAsync("components/fuel-pump/what-if", """{ "horizonDays": 365 }""");
        await Expect(_page.Locator("#result .lead").First).ToContainTextAsync($"Hold {forAYear.Number("stockLevel")}:");

        await _page.GetByLabel("Service level (%)").FillAsync("100");
        await Button("Forecast").ClickAsync();

        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("service", new() { IgnoreCase = true });
    }

    [Fact]
    public async Task A_name_with_markup_stays_text_on_every_page_and_its_alert_can_be_acknowledged()
    {
        const string Name = """<img src=x onerror=alert(1)>"'&amp;</svg>/pump""";
        await _worker.SendAsync(DriftingPumps(Name));
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        using var scratch = new Scratch();
        var report = scratch["report.html"];
        await Relpipe.JsonAsync(["report", "--data", _worker.DataFolder, "--output", report]);
        string[] pages =
        [
            new Uri(report).AbsoluteUri,
            "/",
            $"/component?name={Uri.EscapeDataString(Name)}",
            "/what-if",
            "/alerts",
        ];

        foreach (var path in pages)
        {
            await _page.GotoAsync(path);

            await Expect(MainContent).ToContainTextAsync(Name);
            var images = await _page.Locator("img").CountAsync();
            var width = await _page.EvaluateAsync<int>("document.documentElement.scrollWidth");
            Assert.True(images == 0, $"{path} has {images} images.");
            Assert.True(width == PhoneWidth, $"{path} is {width} pixels wide.");
        }

        await Button("Acknowledge").First.ClickAsync();

        await Expect(MainContent).ToContainTextAsync("acknowledged", new() { IgnoreCase = true });
        Assert.Single(await _worker.ItemsAsync("alerts?state=acknowledged"));
    }

    private ILocator Button(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    private ILocator Link(string name) => _page.GetByRole(AriaRole.Link, new() { Name = name });

    private async Task UploadAsync(string example, params (string Name, string Value)[] fields)
    {
        await _page.GetByLabel("File").First.SetInputFilesAsync(Repository.PathOf($"examples/{example}"));
        foreach (var (name, value) in fields)
        {
            await _page.Locator($"[name={name}]").FillAsync(value);
        }

        await Button("Preview").ClickAsync();
        await Expect(Result).ToContainTextAsync($"{example} holds");

        await Button("Import").ClickAsync();
        await Expect(Result).ToContainTextAsync("Imported");
    }
}
