using Microsoft.Playwright;
using ReliabilityPipeline.PipelineTests.Fleets;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The pages of one component and of one vehicle.</summary>
public sealed partial class BrowserTests
{
    [Fact]
    public async Task A_level_is_explained_with_its_track_record_on_the_page_in_a_what_if_and_in_the_report()
    {
        await _worker.SendAsync(BadLotFleet.Lines());
        var level = Assert.Single(await _worker.ItemsAsync("stock-levels"));
        var forecast = await _worker.GetAsync("components/pump/forecast");
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        using var scratch = new Scratch();
        var report = scratch["report.html"];
        await CommandInProcess.JsonAsync(["report", "--data", _worker.DataFolder, "--output", report]);

        await _page.GotoAsync("/component?name=pump");
        await ExpectExplanationAsync(level, forecast);

        await _page.GotoAsync(new Uri(report).AbsoluteUri);
        await ExpectExplanationAsync(level, forecast);

        // The track record stays that of the component's own horizon.
        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Horizon (days)").FillAsync("120");
        await Button("Forecast").ClickAsync();
        await ExpectExplanationAsync(level, forecast);

        await _page.GetByLabel("Life model").SelectOptionAsync("weibull");
        await Button("Forecast").ClickAsync();

        await Expect(Result).ToContainTextAsync("failures go by age alone");
        await Expect(Result).Not.ToContainTextAsync(BadLotFleet.BadLot);
    }

    [Fact]
    public async Task The_page_of_a_superseded_part_leads_to_its_successor()
    {
        const string Successor = "pump B&2";
        var newer = Make.Component(Successor, "km") with { Id = "newer", Replaces = ["pump"] };
        await _worker.SendAsync([.. Pumps, Text(newer)]);

        await _page.GotoAsync("/component?name=pump");
        await Expect(MainContent).ToContainTextAsync($"This part is superseded by {Successor}");
        await Expect(Link("Try a what-if")).ToHaveCountAsync(0);
        await Link(Successor).ClickAsync();

        await Expect(_page.Locator("h1")).ToHaveTextAsync(Successor);
        await Expect(MainContent).ToContainTextAsync("95% sure to last 60 days");
    }

    [Fact]
    public async Task A_vehicle_is_found_by_its_lot_and_its_page_has_its_history_and_its_part_at_risk()
    {
        await _worker.SendAsync(BadLotFleet.Lines());
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        await _page.GotoAsync("/vehicles");

        await _page.GetByLabel("Name, model, depot or attribute").FillAsync(BadLotFleet.BadLot);
        await Button("Find").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("The search finds");
        var first = Table("By name").GetByRole(AriaRole.Link).First;
        var report = await _worker.GetAsync($"vehicles/{await first.InnerTextAsync()}");
        await first.ClickAsync();

        var chance = Assert.Single(report.Items("partsAtRisk")).Number("chance");
        await Expect(MainContent).ToContainTextAsync($"lot {BadLotFleet.BadLot}");
        await Expect(Table("The likeliest first")).ToContainTextAsync($"{chance:0.#%}");
        await Expect(Table("Newest first").Locator("tbody tr")).ToHaveCountAsync(report.Items("history").Length);
        await AssertAccessibleAsync();
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Terms_edited_on_a_components_page_change_its_level_and_a_bad_one_changes_nothing()
    {
        await _worker.SendAsync(Pumps);
        await _page.GotoAsync("/component?name=pump");
        await Expect(_page.GetByLabel("Service level (%)")).ToHaveValueAsync("95");

        await _page.GetByLabel("Lead time (days)").FillAsync("-3");
        await Button("Save the terms").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("Lead time (days) must be between");

        await _page.GetByLabel("Lead time (days)").FillAsync("90");
        await _page.GetByLabel("Service level (%)").FillAsync("99.9");
        await _page.GetByLabel("Pack size").FillAsync("6");
        await Button("Save the terms").ClickAsync();

        await Expect(MainContent).ToContainTextAsync("99.9% sure to last 120 days");
        var forecast = await _worker.GetAsync("components/pump/forecast");
        Assert.Equal(6, forecast.At("terms").Number("packSize"));
        Assert.Empty(await _worker.ItemsAsync("rejects"));
        await AssertAccessibleAsync();
    }

    /// <summary>Holds the open page to what the API says of <see cref="BadLotFleet"/>.</summary>
    private async Task ExpectExplanationAsync(JsonElement level, JsonElement forecast)
    {
        var sentences = level.Items("explanations").Select(sentence => sentence.GetString()!);
        await Expect(_page.Locator(".findings li")).ToHaveTextAsync(sentences);
        await Expect(_page.Locator(".findings")).ToContainTextAsync($"Lot {BadLotFleet.BadLot} fails");
        await Expect(Table("What takes the spares")).ToContainTextAsync("Planned swaps");
        await Expect(Table("Inside and outside the warranty cover")).ToContainTextAsync("Outside cover");
        await Expect(Table("How the failures are forecast")).ToContainTextAsync("differences between vehicles");

        var periods = forecast.Items("trackRecord", "periods");
        var misses = periods.Count(period => period.Number("taken") > period.Number("stockLevel"));
        var enough = periods.Length - misses;
        Assert.Equal(enough, level.At("trackRecord").Number("enough"));
        Assert.Equal(periods.Length, level.At("trackRecord").Number("periods"));
        await Expect(MainContent).ToContainTextAsync($"enough in {enough} of the last {periods.Length} periods");
        await Expect(MainContent).ToContainTextAsync("the spares taken in the next 60 days");

        var chart = _page.GetByRole(AriaRole.Img, new() { Name = "Past levels against spares taken" });
        await Expect(chart.Locator(".bar")).ToHaveCountAsync(periods.Length);
        await Expect(chart.Locator(".cross")).ToHaveCountAsync(misses);
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }
}
