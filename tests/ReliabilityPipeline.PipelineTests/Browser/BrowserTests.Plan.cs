using Microsoft.Playwright;
using MiniExcelLibs;
using ReliabilityPipeline.PipelineTests.Fleets;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The purchase plan's page.</summary>
public sealed partial class BrowserTests
{
    [Fact]
    public async Task A_budget_becomes_orders_that_download_as_a_workbook_on_an_accessible_page()
    {
        await _page.GotoAsync("/plan");
        await Expect(MainContent).ToContainTextAsync("Nothing to plan yet");
        await _worker.SendAsync(PricedFleet.Lines);
        await _worker.IdleAsync();
        await _page.ReloadAsync();

        await _page.GetByLabel("Budget").FillAsync("plenty");
        await Button("Make the plan").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The budget must be a number");
        await AssertAccessibleAsync();

        // A pack of pumps costs 400, so the money can only go on belts.
        await _page.GetByLabel("Budget").FillAsync("35");
        await Button("Make the plan").ClickAsync();
        await Expect(MainContent).ToContainTextAsync($"{PricedFleet.Supplier}: 1 order for 30.00");
        await Expect(_page.GetByRole(AriaRole.Region, new() { Name = "no price" })).ToContainTextAsync("seal");
        await Expect(_page.GetByRole(AriaRole.Region, new() { Name = "Left below" })).ToContainTextAsync("pump");
        await Expect(_page.GetByRole(AriaRole.Img, new() { Name = "Availability against cost" })).ToBeVisibleAsync();
        await AssertAccessibleAsync();

        var download = await _page.RunAndWaitForDownloadAsync(() => Link("Orders as xlsx").ClickAsync());
        await using var workbook = File.OpenRead(await download.PathAsync());
        var order = Assert.Single(workbook.Query(useHeaderRow: true).Cast<IDictionary<string, object>>());
        Assert.Equal("orders.xlsx", download.SuggestedFilename);
        Assert.Equal([PricedFleet.Supplier, "belt", 3.0, 10.0, 30.0], order.Values.Take(5));

        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await AssertAccessibleAsync();
    }
}
