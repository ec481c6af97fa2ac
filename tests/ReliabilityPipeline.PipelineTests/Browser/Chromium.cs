using Microsoft.Playwright;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The system's Chromium, started once. Each new page has its own cookies, cache and storage.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;

    public async ValueTask InitializeAsync()
    {
        var executable = Environment.GetEnvironmentVariable("RELPIPE_TEST_CHROMIUM") ?? "/usr/bin/chromium";
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = executable });
    }

    public Task<IPage> NewPageAsync(BrowserNewPageOptions options) => _browser.NewPageAsync(options);

    public Task ClosePagesAsync() => Task.WhenAll(_browser.Contexts.Select(context => context.CloseAsync()));

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
    }
}
