using Microsoft.Playwright;
using ReliabilityPipeline.PipelineTests.Fleets;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The card that draws what the records cover.</summary>
public sealed partial class BrowserTests
{
    [Theory]
    [InlineData("/component?name=pump", 1280)]
    [InlineData("/problems", PhoneWidth)]
    public async Task Claims_that_lag_are_drawn_shorter_than_the_readings_and_explained(string path, int width)
    {
        await _worker.SendAsync(LaggingFleet.Early);
        await _page.SetViewportSizeAsync(width, 900);
        var card = _page.Locator("section", new() { Has = _page.Locator("> .coverage") });

        await _page.GotoAsync(path);

        await Expect(card).ToContainTextAsync("What the records cover");
        Assert.Equal("Claims", await card.Locator("dt").First.TextContentAsync());
        Assert.Equal("Readings of km", await card.Locator("dt").Last.TextContentAsync());
        await Expect(card.Locator("dd").First).ToContainTextAsync("(inferred)");
        await Expect(card).ToContainTextAsync("Import them, or give --as-of");
        Assert.True(await RightEndAsync(card, bar: 0) < await RightEndAsync(card, bar: 1) - 10);
        Assert.Equal(width, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await AssertAccessibleAsync();

        await _worker.SendAsync(LaggingFleet.Late);
        await _page.ReloadAsync();

        Assert.DoesNotContain("The claims end", await card.TextContentAsync());
        Assert.Equal(await RightEndAsync(card, bar: 1), await RightEndAsync(card, bar: 0), tolerance: 1.0);
    }

    private static Task<double> RightEndAsync(ILocator card, int bar) =>
        card.Locator(".watched").Nth(bar).EvaluateAsync<double>("piece => piece.getBoundingClientRect().right");
}
