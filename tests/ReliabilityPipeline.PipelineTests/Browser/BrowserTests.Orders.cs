using Microsoft.Playwright;
using MiniExcelLibs;
using ReliabilityPipeline.PipelineTests.Fleets;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>A planner's month on the pages: plan, place, receive and recount.</summary>
public sealed partial class BrowserTests
{
    [Fact]
    public async Task Three_months_of_planning_placing_receiving_and_recounting_order_nothing_twice()
    {
        // June: the advice is edited and placed.
        await _worker.SendAsync(SteadyStore.Until("2025-06-30", filters: 30, pumps: 6));
        await _page.GotoAsync("/plan");
        await _page.GetByLabel("Order of filter").FillAsync("40");
        await _page.GetByLabel("Order of pump").FillAsync("12");
        await Button("Recalculate").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("Place 2 orders for 11,200.00");
        await Button("Place the plan").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("is placed: 2 orders for 11,200.00");
        await AssertAccessibleAsync();

        var download = await _page.RunAndWaitForDownloadAsync(() => Link("This order as xlsx").First.ClickAsync());
        await using var workbook = File.OpenRead(await download.PathAsync());
        var line = Assert.Single(workbook.Query(useHeaderRow: true).Cast<IDictionary<string, object>>());
        Assert.Equal(
            ["Acme", "filter", 40.0, "2025-07-30"],
            [line["Supplier"], line["Part"], line["Quantity"], line["Due date"]]
        );
        await _page.GotoAsync("/plan");
        await Expect(MainContent).ToContainTextAsync("Nothing to order");
        await Expect(Table("Already on order")).ToContainTextAsync("10,800.00");

        // July: 25 of the filters come. Five weeks' issues leave 30 + 25 − 25 filters and 6 − 5 pumps.
        await _page.GotoAsync("/orders");
        await OpenOrder("filter").GetByLabel("Quantity").FillAsync("25");
        await OpenOrder("filter").GetByRole(AriaRole.Button, new() { Name = "Receive" }).ClickAsync();
        await Expect(OpenOrder("filter")).ToContainTextAsync("15 of 40 to come");
        await _worker.SendAsync(SteadyStore.Until("2025-07-31", filters: 30, pumps: 1));
        await _page.ReloadAsync();
        await Expect(MainContent).ToContainTextAsync("2 open orders, 2 late, 1 partly received.");
        await AssertAccessibleAsync();
        await _page.GotoAsync("/plan");
        await Expect(Table("Why the orders differ")).ToContainTextAsync("For stock");
        await _page.GetByLabel("Order of filter").FillAsync("20");
        await _page.GetByLabel("Another part").FillAsync("pump");
        await _page.GetByLabel("Its quantity").FillAsync("0");
        await Button("Place the plan").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("is placed: 1 order for 200.00");

        // August: the pumps and the late filters come with no receipt, and only the count shows them.
        await _worker.SendAsync(SteadyStore.Until("2025-08-29", filters: 30 + 15 - 20, pumps: 1 + 12 - 4));
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        await _page.GotoAsync("/orders");
        await Expect(MainContent).ToContainTextAsync("1 open order.");
        await Expect(OpenOrder("filter")).ToContainTextAsync("20 of 20 to come, due 2025-08-30");
        await Expect(Table("Placed plans").Locator("tbody tr")).ToHaveCountAsync(2);
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        await Button("Cancel the rest").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("No order is open.");
        var levels = await _worker.ItemsAsync("stock-levels");
        Assert.Equal([25, 9], levels.Select(level => level.Number("onHand")));
        Assert.Equal([0, 0], levels.Select(level => level.Number("onOrder")));
    }

    [Fact]
    public async Task An_aim_is_offered_and_kept_and_an_override_has_the_last_word()
    {
        await _worker.SendAsync(SteadyStore.Until("2025-06-30", filters: 0, pumps: 0));
        await _worker.SendAsync(Make.Component("gearbox") with { Id = "gearbox", UnitCost = 20_000 });
        await _worker.SendAsync(Make.Issue("gearbox", "2025-03-01") with { Id = "rare" });
        await _page.GotoAsync("/");
        await Link("See that plan").ClickAsync();
        await _page.GetByLabel("Fill rate (%)").FillAsync("85%");
        await _page.GetByLabel("Budget").FillAsync("50,000");
        await Button("Make the plan").ClickAsync();
        await Button("Keep this as the store's aim").ClickAsync();
        await Expect(Button("Drop the store's aim")).ToBeVisibleAsync();
        await _page.GotoAsync("/");
        await Expect(MainContent).ToContainTextAsync("a fill rate of 85%, within a budget of 50,000.00");

        await _page.GotoAsync("/override?name=pump");
        await _page.GetByLabel("Level to hold").FillAsync("40");
        await _page.GetByLabel("Reason").FillAsync("<b>Strike</b> at Borg");
        await AssertAccessibleAsync();
        await Button("Set the level").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("Hold 40 by the planner's override");
        await Expect(MainContent).ToContainTextAsync("<b>Strike</b> at Borg");
        await Expect(_page.Locator(".action")).ToHaveTextAsync("Order 40");

        await Link("Override the level").ClickAsync();
        await Button("End this override").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("for the store's aim");
        await _page.GotoAsync("/backtest");
        await Expect(Table("Stock and service")).ToContainTextAsync("Our plans, with the store's aim");
        await AssertAccessibleAsync();
    }

    [Fact]
    public async Task A_stale_form_of_terms_keeps_a_colleagues_change_and_notices_a_conflict()
    {
        await _worker.SendAsync(SteadyStore.Until("2025-06-30", filters: 0, pumps: 0));
        await _page.GotoAsync("/component?name=pump");
        await _worker.SendAsync([
            """{"type":"component-update","id":"u","component":"pump","at":"2025-07-01","set":{"leadTimeDays":45}}""",
        ]);

        foreach (var price in (string[])["1,200", "1,300"])
        {
            await _page.GetByLabel("Price").FillAsync(price);
            await _page.RunAndWaitForResponseAsync(() => Button("Save the terms").ClickAsync(), "**/terms*");
            await Expect(Result).ToContainTextAsync("Saved");
        }

        await _page.GetByLabel("Lead time (days)").FillAsync("20");
        await Button("Save the terms").ClickAsync();
        await Expect(Result).ToContainTextAsync("Lead time (days) was changed elsewhere");

        await _worker.IdleAsync();
        var terms = (await _worker.GetAsync("components/pump/forecast")).At("terms");
        Assert.Equal((45, 1300), (terms.Number("leadTimeDays"), terms.Number("unitCost")));
    }

    private ILocator OpenOrder(string part) => _page.GetByRole(AriaRole.Form, new() { Name = $"Order of {part}" });
}
