using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>
/// The dashboard in the system's Chromium. Any script error, dialog or breach of the content security policy fails
/// the test.
/// </summary>
public sealed partial class BrowserTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    /// <summary>Only ends a hang; it measures nothing.</summary>
    private const int PatienceMilliseconds = 120_000;

    private const int PhoneWidth = 375;

    private readonly List<string> _complaints = [];
    private IPage _page = null!;
    private WorkerInProcess _worker = null!;

    private ILocator MainContent => _page.Locator("main");

    private ILocator Result => _page.Locator("#result");

    public async ValueTask InitializeAsync()
    {
        _worker = await EmbeddedAsync();

        _page = await chromium.NewPageAsync(new() { BaseURL = _worker.Url });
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
        await chromium.ClosePagesAsync();
        await _worker.DisposeAsync();

        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task A_name_with_markup_stays_text_on_every_page_and_its_alert_can_be_acknowledged()
    {
        const string Name = """<img src=x onerror=alert(1)>"'&amp;</svg>/pump""";
        await _worker.SendAsync(DriftingPumps(Name));
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        using var scratch = new Scratch();
        var report = scratch["report.html"];
        await CommandInProcess.JsonAsync(["report", "--data", _worker.DataFolder, "--output", report]);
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

    [Fact]
    public async Task A_page_does_not_say_that_it_is_up_to_date_while_its_server_hangs()
    {
        await _worker.SendAsync(Pumps);
        using var network = new LoopbackProxy(_worker.Http.BaseAddress!.Port);
        await _page.GotoAsync($"http://127.0.0.1:{network.Port}/");
        await Expect(_page.GetByText("up to date")).ToBeVisibleAsync();

        network.Partition();
        await Expect(_page.GetByText("No connection")).ToBeVisibleAsync();
        await Expect(_page.GetByText("up to date")).ToBeHiddenAsync();

        network.Heal();
        await Expect(_page.GetByText("up to date")).ToBeVisibleAsync();
        await _page.CloseAsync();
    }

    private ILocator Table(string title) => _page.GetByRole(AriaRole.Region, new() { Name = title });

    private ILocator Button(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    private ILocator Link(string name) => _page.GetByRole(AriaRole.Link, new() { Name = name });

    /// <summary>By all of axe-core's default rules.</summary>
    private async Task AssertAccessibleAsync()
    {
        var result = await _page.RunAxe();

        Assert.NotEmpty(result.Passes);
        Assert.Empty(result.Violations.Select(violation => $"{violation.Help}: {violation.Nodes[0].Html}"));
    }
}
