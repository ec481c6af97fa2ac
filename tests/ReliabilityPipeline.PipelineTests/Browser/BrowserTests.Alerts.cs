using System.Text.RegularExpressions;
using Microsoft.Playwright;
using MiniExcelLibs;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Numerics;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>An engineer follows up an early warning.</summary>
public sealed partial class BrowserTests
{
    private const string Remark = "<b>Seal</b> torn, \"again\"";

    private static readonly BuildRun Factory = new(new SeededRandom(1), months: 30, monthly: 150);

    /// <summary>February to April 2022 were bad, and so were October to December.</summary>
    private static readonly List<WarrantyRecord> FactoryClaims = Factory
        .Claims(BuildRun.LifeWith(shape: 1.5, share: 0.04), new SeededRandom(2), vehicle =>
            vehicle.Month is (>= 13 and <= 15) or (>= 21 and <= 23)
        )
        .ConvertAll(claim => claim with { Comment = Remark });

    [Fact]
    public async Task An_alert_is_acknowledged_is_joined_by_another_and_is_accepted_and_taken_back()
    {
        await CloseMonthAsync(22);
        await _page.GotoAsync("/alerts");
        var active = _page.Locator(".alert:not(.cleared)");
        var first = active.Filter(new() { HasTextRegex = new Regex("built (from|in) 2022-0") });
        await Expect(active).ToHaveCountAsync(1);
        await Button("Acknowledge").ClickAsync();
        await Expect(first).ToContainTextAsync("Acknowledged");
        var id = Assert.Single(await _worker.ItemsAsync("alerts?state=acknowledged")).Text("id");

        // The second bad run has an alert of its own, which nobody has seen.
        await CloseMonthAsync(30);
        await _page.ReloadAsync();
        await Expect(active).ToHaveCountAsync(2);
        await Expect(active.Filter(new() { HasTextRegex = new Regex("built (from|in) 2022-1") }))
            .Not.ToContainTextAsync("Acknowledged");

        await first.GetByRole(AriaRole.Link, new() { Name = "Look into it" }).ClickAsync();
        await Expect(_page).ToHaveURLAsync($"/alerts/{id}");
        await Expect(MainContent)
            .ToContainTextAsync(
                "Accepting takes the present failure rate of pump in vehicles built from 2022-02 to 2022-04 as normal."
            );
        await Button("Accept as the new normal").ClickAsync();
        await Expect(Button("Take the acceptance back")).ToBeVisibleAsync();
        await _worker.IdleAsync();
        await _page.GotoAsync("/alerts");
        await Expect(active).ToHaveCountAsync(1);
        await Expect(first).ToHaveCountAsync(0);

        await _page.Locator(".alert.cleared").GetByRole(AriaRole.Link, new() { Name = "Look into it" }).ClickAsync();
        await Button("Take the acceptance back").ClickAsync();
        await Expect(_page).ToHaveURLAsync("/alerts");
        await Expect(first.GetByRole(AriaRole.Button, new() { Name = "Acknowledge" })).ToBeVisibleAsync();
        await Expect(active).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task An_early_warning_draws_its_range_shows_the_comments_and_lists_its_vehicles_for_download()
    {
        await CloseMonthAsync(23);
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        var claimed = FactoryClaims
            .Where(claim => claim.ReportedAt <= BuildRun.StartOf(23))
            .Select(claim => claim.Vehicle);
        var atRisk = Factory
            .Vehicles.Where(vehicle => vehicle.Month is >= 13 and <= 15)
            .Select(vehicle => vehicle.Name)
            .Except(claimed)
            .ToList();

        await _page.GotoAsync("/");
        await Link("Look into it").ClickAsync();

        await Expect(_page.Locator("h1")).ToHaveTextAsync("Alert: pump in vehicles built from 2022-02 to 2022-04");
        await Expect(_page.GetByRole(AriaRole.Img, new() { Name = "Failures by date" }).Locator(".bar.s1"))
            .ToHaveCountAsync(3);
        await Expect(_page.GetByRole(AriaRole.Img, new() { Name = "age for age" }).Locator(".line"))
            .ToHaveCountAsync(2);
        await Expect(Table("Newest first")).ToContainTextAsync(Remark);
        await Expect(MainContent).ToContainTextAsync($"still on {atRisk.Count} vehicles");
        await AssertAccessibleAsync();
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        var download = await _page.RunAndWaitForDownloadAsync(() => Link("All as xlsx").ClickAsync());
        await using var workbook = File.OpenRead(await download.PathAsync());
        var rows = workbook.Query(useHeaderRow: true).Cast<IDictionary<string, object>>().ToList();
        var chances = rows.ConvertAll(row => (double)row["chance"]);
        Assert.Equal(atRisk, rows.Select(row => (string)row["vehicle"]).Order());
        Assert.Equal(chances.OrderDescending(), chances);

        var exported = await CommandInProcess.RunAsync(["export", "vehicles-at-risk", "--data", _worker.DataFolder]);
        Assert.Equal(atRisk.Count, exported.Output.Trim().Split('\n').Length);

        await Link("Next").ClickAsync();
        await Expect(MainContent).ToContainTextAsync($"26 to 50 of {atRisk.Count}");
        await Table("The likeliest to fail first").GetByRole(AriaRole.Link).First.ClickAsync();
        await Expect(_page.Locator("h1")).ToHaveTextAsync($"Vehicle {rows[25]["vehicle"]}");
    }

    [Fact]
    public async Task An_early_warning_leads_to_the_price_of_a_recall_whose_workbook_has_it_too()
    {
        await CloseMonthAsync(23);
        await _page.GotoAsync("/alerts");
        await Link("Look into it").ClickAsync();

        await Link("Price a recall").ClickAsync();

        await Expect(MainContent).ToContainTextAsync("450 vehicles built from 2022-02-01 up to 2022-04-30");
        var download = await _page.RunAndWaitForDownloadAsync(() => Link("Everything as xlsx").ClickAsync());
        await using var workbook = File.OpenRead(await download.PathAsync());
        IDictionary<string, object> total = workbook.Query(useHeaderRow: true, sheetName: "Total").Single();
        Assert.Equal(450.0, total["recall.vehicles"]);
    }

    [Fact]
    public async Task A_planner_meets_no_life_model_by_name_and_the_engineer_unfolds_it()
    {
        var jargon = new Regex("EIC|K-S|(?i:weibull|lognormal|phase-type|cold-start|bootstrap)");
        var asShown = new LocatorAssertionsToContainTextOptions { UseInnerText = true };
        await CloseMonthAsync(23);

        foreach (var address in (string[])["/", "/component?name=pump"])
        {
            await _page.GotoAsync(address);
            await Expect(MainContent).ToContainTextAsync("sure to last");
            Assert.DoesNotMatch(jargon, await MainContent.InnerTextAsync());
        }

        await _page.GetByText("For the engineer: the life model").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("Selected: ", asShown);
    }

    private async Task CloseMonthAsync(int months) =>
        await _worker.SendAsync([.. Factory.Records(months, FactoryClaims).Select(Text)]);
}
