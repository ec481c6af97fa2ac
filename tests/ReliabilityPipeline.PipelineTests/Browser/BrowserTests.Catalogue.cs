using Microsoft.Playwright;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.Storage.Dialects;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The pages that list a large catalogue.</summary>
public sealed partial class BrowserTests
{
    [Fact]
    public async Task Thousands_of_components_are_searched_sorted_filtered_and_paged_without_script()
    {
        await AddLargeCatalogueAsync();
        _page = await chromium.NewPageAsync(new() { BaseURL = _worker.Url, JavaScriptEnabled = false });
        _page.SetDefaultTimeout(PatienceMilliseconds);
        var names = _page.GetByRole(AriaRole.Rowheader).GetByRole(AriaRole.Link);

        await _page.GotoAsync("/");

        await Expect(names).ToHaveCountAsync(50);
        await Expect(names.First).ToHaveTextAsync("part-1990");
        await Expect(MainContent).ToContainTextAsync("1 to 50 of 2,001");

        // Each step keeps what the earlier ones chose.
        await _page.GetByLabel("Search").FillAsync("PART-0");
        await _page.GetByLabel("Show").SelectOptionAsync("To order");
        await Button("Find").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("Found 100 of 2,001 components.");

        await Link("Level to hold").ClickAsync();
        await Expect(_page.Locator("[aria-sort=descending]")).ToHaveTextAsync("Level to hold");
        await Expect(names.First).ToHaveTextAsync("part-0990");

        await Link("Level to hold").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("part-0000");

        await Link("Next").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("part-0500");
        await Expect(Link("Next")).ToHaveCountAsync(0);

        await _page.GetByLabel("Search").FillAsync("part-003");
        await Button("Find").ClickAsync();
        await Expect(names).ToHaveTextAsync(["part-0030"]);

        await Link("Reset").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("part-1990");
    }

    [Fact]
    public async Task A_search_being_typed_outlasts_a_refresh_and_a_large_catalogue_fits_a_phone()
    {
        await _worker.SendAsync(Pumps);
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        await _page.GotoAsync("/");
        await _page.GetByLabel("Search").FillAsync("half a na");

        await LargeCatalogue.AddToAsync(SqlDialect.Sqlite(_worker.DataFolder));

        await Expect(MainContent).ToContainTextAsync("1 to 50 of 2,001");
        await Expect(_page.GetByLabel("Search")).ToHaveValueAsync("half a na");
        await Expect(_page.GetByLabel("Search")).ToBeFocusedAsync();
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Among_thousands_an_alert_is_acknowledged_in_its_place_and_a_what_if_takes_a_typed_name()
    {
        await AddLargeCatalogueAsync();
        await _page.GotoAsync("/alerts");
        await Expect(_page.Locator(".alert").First).ToContainTextAsync(LargeCatalogue.Drifting);

        await Link("no fit (1,199)").ClickAsync();
        await Link("Next").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("26 to 50 of 1,199");
        await _page.RunAndWaitForResponseAsync(() => Button("Acknowledge").First.ClickAsync(), "**/acknowledge?*");

        await Expect(_page).ToHaveURLAsync("/alerts?kind=no-fit&offset=25");
        Assert.Single(await _worker.ItemsAsync("alerts?state=acknowledged"));

        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Component", new() { Exact = true }).FillAsync("pump");
        await Button("Forecast").ClickAsync();

        await Expect(Result).ToContainTextAsync("In this scenario");
    }

    private async Task AddLargeCatalogueAsync()
    {
        await _worker.SendAsync(Pumps);
        await LargeCatalogue.AddToAsync(SqlDialect.Sqlite(_worker.DataFolder));
    }
}
